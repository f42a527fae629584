/* lacunary: sparse integer polynomials, recovered from black boxes, multiplied and divided.
 *
 * This header is C99 and C++17, and is the reference of the C interface. Link with -llacunary.
 * These rules hold for every function.
 *
 * Status   A function returns LAC_OK or says why not. Its last argument, `error`, may be NULL;
 *          otherwise it receives the status and a message. Nothing aborts or prints, and there is
 *          no setting or error state outside the arguments.
 * Outputs  They come first. After a failure a handle is NULL, a number is 0, and a lac_integers
 *          or lac_text is empty, so it is always right to free them. They never alias an input.
 * Inputs   They are never changed, and are copied before the call returns. A pointer may be NULL
 *          where its description says so, and where it points to an array of no elements.
 *          `options` may always be NULL.
 * Handles  lac_poly, lac_rational, lac_list and lac_job are checked: one that is null, freed, or
 *          of another kind gives LAC_BAD_HANDLE. They are not addresses. Each that a function
 *          returns is the caller's to free. Freeing NULL does nothing.
 * Threads  Any function may be called from any thread, on the same handles, and from inside a
 *          callback. A call that has begun is not disturbed if its operands are freed.
 * Structs  Each begins with its size, so that later releases can add fields. Start from
 *          LAC_INIT(type), which makes all other fields zero; zero is every field's default. A
 *          field that the library is too old to know must be zero.
 * Fork     The library does not work in the child of a process that had loaded it. There every
 *          function returns LAC_FORKED, except that freeing does nothing and returns LAC_OK.
 *
 * Callbacks must return: no longjmp and no C++ exception may leave them.
 */
#ifndef LACUNARY_H
#define LACUNARY_H

#include <stddef.h>
#include <stdint.h>

#define LAC_VERSION_MAJOR 1
#define LAC_VERSION_MINOR 1
#define LAC_VERSION_PATCH 0

#ifdef __cplusplus
#define LAC_INIT(type) ([] { type lac_new{}; lac_new.size = sizeof lac_new; return lac_new; }())
extern "C" {
#else
#define LAC_INIT(type) ((type){.size = sizeof(type)})
#endif

/* The version of the library that is running, such as "1.0.0". */
const char *lac_version(void);

/* ---- Errors ---------------------------------------------------------------------------------- */

/* Later releases may add failures. */
typedef int32_t lac_status;
enum {
    LAC_OK = 0,
    LAC_PENDING = 1,         /* no failure: the work goes on in a job */
    LAC_NEEDS_VALUES = 2,    /* no failure: a job waits for lac_job_ask and lac_job_tell */
    LAC_INVALID = 3,         /* an argument makes no sense */
    LAC_BAD_HANDLE = 4,
    LAC_ZERO_DIVISION = 5,
    LAC_NOT_DIVISIBLE = 6,   /* proved */
    LAC_BOUNDS_EXCEEDED = 7, /* a bound in the lac_problem is too small */
    LAC_LIMIT_EXCEEDED = 8,  /* the message names the limit, and the option that raises it */
    LAC_BOX_ERROR = 9,       /* the box is no function of the kind that is asked for */
    LAC_PARSE_ERROR = 10,
    LAC_CHECKPOINT_ERROR = 11,
    LAC_FILE_ERROR = 12,
    LAC_CANCELLED = 13,      /* by the box, the progress callback or lac_job_cancel */
    LAC_FORKED = 14,
    LAC_INTERNAL_ERROR = 15  /* a fault of the library; it can still be used */
};

typedef struct lac_error {
    size_t size;
    lac_status status;
    int32_t system_error;  /* the errno behind a file or checkpoint error, or 0 */
    uint64_t line, column; /* of a fault in a text, from 1 and in code points; otherwise 0 */
    char message[1024];    /* UTF-8, ends with NUL; empty unless the call failed */
} lac_error;

/* ---- Integers and text ----------------------------------------------------------------------- */

/* A list of integers. Integer i has the absolute value
 *
 *     magnitudes[i*limbs] + magnitudes[i*limbs + 1] * 2^64 + ...
 *
 * as in GMP, FLINT and Julia, except that all are padded with zeros to the same number of limbs.
 *
 * As an input it points to the caller's memory. As an output the library fills it, with limbs >= 1
 * and `negative` never NULL for count > 0, and it is valid until lac_integers_free. */
typedef struct lac_integers {
    size_t size;
    size_t count;
    size_t limbs;
    const uint64_t *magnitudes; /* count * limbs */
    const uint8_t *negative;    /* count flags, or NULL if none is negative */
    void *owner;                /* the library's */
} lac_integers;

/* An input of `count` non-negative integers of one limb each. */
static inline lac_integers lac_words(const uint64_t *words, size_t count) {
    lac_integers integers = {sizeof(lac_integers), count, 1, words, NULL, NULL};
    return integers;
}

/* Text from the library, in UTF-8, valid until lac_text_free. */
typedef struct lac_text {
    size_t size;
    const char *data; /* data[length] is NUL */
    size_t length;
    void *owner;      /* the library's */
} lac_text;

/* These release an output and leave it empty. They do nothing to one that is empty already. */
lac_status lac_integers_free(lac_integers *integers);
lac_status lac_text_free(lac_text *text);

/* ---- Options --------------------------------------------------------------------------------- */

typedef struct lac_poly lac_poly;
typedef struct lac_rational lac_rational;
typedef struct lac_list lac_list;
typedef struct lac_job lac_job;

enum {
    LAC_METHOD_AUTO = 0,
    LAC_METHOD_PAPER = 1, /* Giorgi, Grenet, Perret du Cray and Roche, step for step */
    LAC_METHOD_HEAP = 2,  /* multiply or divide term by term */
    LAC_METHOD_CYCLIC = 3 /* multiply or divide through images modulo x^p - 1 */
};

/* How to read 3x2y. */
enum {
    LAC_SHORT_FORM_REFUSE = 0,
    LAC_SHORT_FORM_ON = 1, /* 3*x^2*y, as Singular prints it */
    LAC_SHORT_FORM_OFF = 2 /* 3 times the variable x2y */
};

/* Stages can recur, and later releases may add some. */
enum {
    LAC_STAGE_PROBING = 0,  /* `done` counts probes */
    LAC_STAGE_DECODING = 1, /* terms found */
    LAC_STAGE_VERIFYING = 2 /* terms being checked */
};

typedef struct lac_progress {
    size_t size;
    uint64_t stage;
    uint64_t done;
    uint64_t total; /* an estimate of where `done` will end, or 0 */
} lac_progress;

/* Called now and then on the caller's thread. Any result but 0 cancels the computation. */
typedef int (*lac_progress_fn)(void *data, const lac_progress *progress);

/* Called on the caller's thread, to say why a computation that goes on may never end. The message is
 * UTF-8, and lasts for the call. */
typedef void (*lac_warn_fn)(void *data, const char *message);

typedef struct lac_stats {
    size_t size;
    uint64_t probes;       /* points given to the box, declined ones included */
    uint64_t reused;       /* further points, whose values came from the checkpoint */
    uint64_t modulus_bits; /* of the widest modulus */
    uint64_t rounds;
    uint64_t seed;         /* reproduces the run */
    double box_seconds;    /* inside the box */
    double own_seconds;    /* outside it */
} lac_stats;

typedef struct lac_options {
    size_t size;
    int32_t method;      /* LAC_METHOD_... */
    int32_t error_bits;  /* a wrong answer has probability at most 2^-error_bits; default 64 */
    int32_t certify;     /* prove the answer instead; a box then needs all three bounds */
    int32_t threads;     /* default: all cores. More than that helps a box that waits. */
    int32_t short_form;  /* LAC_SHORT_FORM_... */
    int32_t has_seed;    /* default: a fresh seed */
    uint64_t seed;       /* fixes every random choice, whatever the number of threads */
    uint64_t max_terms;  /* of the answer; default 2^31 - 1 */
    uint64_t max_memory; /* bytes; default: half of what the process may use */
    lac_progress_fn progress;
    void *progress_data;
    lac_stats *stats;    /* if not NULL, filled when the computation ends, also by a failure */
    lac_job **job;       /* if not NULL, the call does not block: see Jobs */
    lac_warn_fn warn;    /* default: warnings are dropped */
    void *warn_data;
} lac_options;

/* ---- Jobs ------------------------------------------------------------------------------------ */

/* Every function that takes options can run as a job, which its caller can watch and cancel
 * without a callback. Set options->job, and leave options->progress and options->warn NULL. Work
 * that is tiny, or fails at once, ends as usual with *job NULL. Otherwise the call returns
 * LAC_PENDING:
 *
 *     lac_job *job;
 *     options.job = &job;
 *     status = lac_divide(&q, f, g, &options, &error);
 *     while (status == LAC_PENDING && !interrupted)
 *         status = lac_job_wait(job, 0.1, &progress, &error);
 *     lac_job_free(job);
 *
 * The outputs of the call, here q, and options->stats are written by the first lac_job_wait that
 * sees the end, on its thread. They must exist during each wait, and are touched at no other time.
 */

/* Waits at most `seconds` (0 polls; negative is no limit). Returns LAC_PENDING if the time ran
 * out, LAC_NEEDS_VALUES at once whenever a job without a callback lacks values, and otherwise
 * the status of the computation, however often it is asked. `progress` may be NULL; it receives
 * the latest report, or zeros if there is none yet. */
lac_status lac_job_wait(lac_job *job, double seconds, lac_progress *progress, lac_error *error);

/* Takes the job's oldest warning. If there is none, the text stays empty, with NULL for its data. */
lac_status lac_job_warning(lac_text *message, lac_job *job, lac_error *error);

/* Asks the job to stop, and does not wait. Unless it had ended, it ends with LAC_CANCELLED. */
lac_status lac_job_cancel(lac_job *job, lac_error *error);

/* Cancels the job if need be, and drops any result that no wait has delivered. When it returns,
 * no callback of the job is running and its checkpoint is closed. From the job's own box, this and
 * lac_job_wait are LAC_INVALID. */
lac_status lac_job_free(lac_job *job);

/* ---- Polynomials ----------------------------------------------------------------------------- */

/* A lac_poly is an immutable polynomial over the integers, with a list of named variables.
 *
 * `names` is an array of `variables` distinct names in UTF-8, such as x, x_1 or x[1]. Unless a
 * function says otherwise, NULL stands for x if there is one variable, and else for x1, x2, ...
 *
 * Operands are matched by their variables' names. A result has the variables of the first operand,
 * followed by those that only the second has. An integer is a polynomial without variables. */

/* The sum of coefficients->count terms, in any order. `exponents` holds `variables` integers for
 * each, term after term, and may be NULL if that makes none. */
lac_status lac_poly_new(lac_poly **result, const char *const *names, size_t variables,
                        const lac_integers *coefficients, const lac_integers *exponents,
                        const lac_options *options, lac_error *error);

/* A constant without variables. */
lac_status lac_poly_int(lac_poly **result, int64_t value, lac_error *error);

lac_status lac_poly_free(lac_poly *f);

/* f over another list of variables, which must hold all those that occur in it. */
lac_status lac_poly_embed(lac_poly **result, const lac_poly *f, const char *const *names,
                          size_t variables, const lac_options *options, lac_error *error);

typedef struct lac_poly_info {
    size_t size;
    size_t variables;
    size_t terms;
    size_t exponent_bits;    /* of the largest exponent */
    size_t coefficient_bits; /* of the largest absolute value */
} lac_poly_info;

lac_status lac_poly_describe(lac_poly_info *info, const lac_poly *f, lac_error *error);

/* The names of the variables, one after the other, each followed by a NUL that `length` counts. */
lac_status lac_poly_names(lac_text *names, const lac_poly *f, lac_error *error);

/* At most `count` terms from position `first` on, laid out as for lac_poly_new; 0 and SIZE_MAX
 * give all. Terms descend in lexicographic order. Either output may be NULL. */
lac_status lac_poly_terms(lac_integers *coefficients, lac_integers *exponents, const lac_poly *f,
                          size_t first, size_t count, const lac_options *options, lac_error *error);

/* The coefficient of one monomial, given by an exponent for each variable. */
lac_status lac_poly_coefficient(lac_integers *coefficient, const lac_poly *f,
                                const lac_integers *exponents, lac_error *error);

/* The degree in each variable, and the total degree. For the zero polynomial they are -1. */
lac_status lac_poly_degrees(lac_integers *degrees, const lac_poly *f, lac_error *error);
lac_status lac_poly_total_degree(lac_integers *degree, const lac_poly *f,
                                 const lac_options *options, lac_error *error);

/* Equality ignores the order of the variables, and variables that do not occur. Equal polynomials
 * have equal hashes within one process. */
lac_status lac_equal(int *equal, const lac_poly *f, const lac_poly *g, const lac_options *options,
                     lac_error *error);
lac_status lac_hash(uint64_t *hash, const lac_poly *f, const lac_options *options,
                    lac_error *error);

/* f at `point`, which has an integer for each variable. `modulus` is NULL, or one positive integer
 * m; then 0 <= value < m. */
lac_status lac_evaluate(lac_integers *value, const lac_poly *f, const lac_integers *point,
                        const lac_integers *modulus, const lac_options *options, lac_error *error);

/* ---- Lists ----------------------------------------------------------------------------------- */

/* A lac_list is an immutable list. It is the output of a function whose number of results is not
 * known beforehand, so a job delivers any number of them in one handle. An item gets a handle of
 * its own only when it is asked for, which copies no terms and outlives the list. */
lac_status lac_list_length(size_t *length, const lac_list *list, lac_error *error);
lac_status lac_list_poly(lac_poly **result, const lac_list *list, size_t index, lac_error *error);
lac_status lac_list_rational(lac_rational **result, const lac_list *list, size_t index,
                             lac_error *error);
lac_status lac_list_list(lac_list **result, const lac_list *list, size_t index, lac_error *error);
lac_status lac_list_free(lac_list *list);

/* What an item is. lac_list_rational also takes a polynomial. Later releases may add kinds. */
enum { LAC_ITEM_POLY = 0, LAC_ITEM_RATIONAL = 1, LAC_ITEM_LIST = 2 };
lac_status lac_list_kind(int *kind, const lac_list *list, size_t index, lac_error *error);

/* ---- Arithmetic ------------------------------------------------------------------------------ */

lac_status lac_negate(lac_poly **result, const lac_poly *f, const lac_options *options,
                      lac_error *error);
lac_status lac_add(lac_poly **result, const lac_poly *f, const lac_poly *g,
                   const lac_options *options, lac_error *error);
lac_status lac_subtract(lac_poly **result, const lac_poly *f, const lac_poly *g,
                        const lac_options *options, lac_error *error);
lac_status lac_multiply(lac_poly **result, const lac_poly *f, const lac_poly *g,
                        const lac_options *options, lac_error *error);

/* The exact quotient f/g over the integers, or LAC_NOT_DIVISIBLE or LAC_ZERO_DIVISION. */
lac_status lac_divide(lac_poly **result, const lac_poly *f, const lac_poly *g,
                      const lac_options *options, lac_error *error);

/* `exponent` is one non-negative integer. 0^0 is 1. */
lac_status lac_power(lac_poly **result, const lac_poly *f, const lac_integers *exponent,
                     const lac_options *options, lac_error *error);

/* Whether f = g*h, without multiplying. "No" is certain. `period` is NULL, or one positive integer
 * p to ask the same modulo x^p - 1, where x is the only variable that occurs. */
lac_status lac_verify_product(int *holds, const lac_poly *f, const lac_poly *g, const lac_poly *h,
                              const lac_integers *period, const lac_options *options,
                              lac_error *error);

/* The greatest common divisor over the integers, content included, and the least common multiple.
 * Each has a positive leading coefficient, or is zero: gcd(0, 0) = 0 and lcm(f, 0) = 0. */
lac_status lac_gcd(lac_poly **result, const lac_poly *f, const lac_poly *g,
                   const lac_options *options, lac_error *error);
lac_status lac_lcm(lac_poly **result, const lac_poly *f, const lac_poly *g,
                   const lac_options *options, lac_error *error);

/* The gcd, f/gcd and g/gcd, at the cost of the gcd alone. If f and g are zero, so are all three. */
lac_status lac_cofactors(lac_poly **gcd, lac_poly **f_cofactor, lac_poly **g_cofactor,
                         const lac_poly *f, const lac_poly *g, const lac_options *options,
                         lac_error *error);

/* The gcd of the coefficients. It is positive, or 0 if f is. */
lac_status lac_content(lac_integers *content, const lac_poly *f, const lac_options *options,
                       lac_error *error);

/* ---- Operations on one variable or several --------------------------------------------------- */

/* Results keep the variables of f. A name that is not among them is one that does not occur. */

lac_status lac_derivative(lac_poly **result, const lac_poly *f, const char *variable,
                          const lac_options *options, lac_error *error);

/* The powers of a variable that occur in f, in descending order, and a polynomial for each. */
lac_status lac_collect(lac_integers *powers, lac_list **coefficients, const lac_poly *f,
                       const char *variable, const lac_options *options, lac_error *error);

/* f with values[i] for names[i], all at once. Variables that only the values have are appended.
 * If `names` is NULL, there is a value for each variable of f, and the result has the variables of
 * the values alone. For values that are fractions, see lac_rational_substitute. */
lac_status lac_substitute(lac_poly **result, const lac_poly *f, const char *const *names,
                          const lac_poly *const *values, size_t count, const lac_options *options,
                          lac_error *error);

/* ---- Text and formulas ----------------------------------------------------------------------- */

/* Expands a formula, such as "(x + 2y)^10 / (x + 2y)", or a polynomial as an algebra system prints
 * it. The text has `length` bytes of UTF-8 or UTF-16. If `names` is NULL, the variables are those
 * in the text, in natural order (x, x2, x10, y). lac_read takes the text from a file. */
lac_status lac_parse(lac_poly **result, const char *text, size_t length, const char *const *names,
                     size_t variables, const lac_options *options, lac_error *error);
lac_status lac_read(lac_poly **result, const char *path, const char *const *names,
                    size_t variables, const lac_options *options, lac_error *error);

enum { LAC_FORM_PLAIN = 0, LAC_FORM_MATHEMATICA = 1, LAC_FORM_LATEX = 2 };

/* With shorten = 0 the text is complete and parses back. Otherwise it is for display: it shows at
 * most so many terms, with dots for the rest and for the middle of very long integers. */
lac_status lac_format(lac_text *text, const lac_poly *f, int form, size_t shorten,
                      const lac_options *options, lac_error *error);

/* "Result a" is that of the earlier instruction with index a. */
enum {
    LAC_OP_VARIABLE = 0, /* variable a */
    LAC_OP_INTEGER = 1,  /* integer a */
    LAC_OP_POLY = 2,     /* polys[a] */
    LAC_OP_ADD = 3,      /* result a + result b */
    LAC_OP_SUBTRACT = 4,
    LAC_OP_NEGATE = 5,   /* -(result a) */
    LAC_OP_MULTIPLY = 6,
    LAC_OP_POWER = 7,    /* (result a)^(integer b); only lac_cancel takes a negative exponent */
    LAC_OP_DIVIDE = 8,   /* as fractions: lac_expand needs only the last value to be a polynomial */
    LAC_OP_SUBSTITUTE = 9 /* polys[a] at the results b, b + 1, ..., one for each of its variables */
};

/* The one struct without a size: it is an array's element, and will not grow. */
typedef struct lac_instruction {
    uint32_t op, a, b;
} lac_instruction;

/* A straight-line program. Its value is the result of the last instruction. */
typedef struct lac_program {
    size_t size;
    const char *const *names; /* further variables of `polys` are appended, unless only
                               * LAC_OP_SUBSTITUTE takes them */
    size_t variables;
    const lac_integers *integers; /* may be NULL */
    const lac_poly *const *polys;
    size_t poly_count;
    const lac_instruction *instructions;
    size_t instruction_count;
} lac_program;

lac_status lac_expand(lac_poly **result, const lac_program *program, const lac_options *options,
                      lac_error *error);

/* `entries` holds order * order polynomials, row after row. If `names` is NULL, the variables are
 * those of an entry that has all the others', or else all of them in natural order. */
lac_status lac_determinant(lac_poly **result, const lac_poly *const *entries, size_t order,
                           const char *const *names, size_t variables, const lac_options *options,
                           lac_error *error);

/* The eliminated variable stays in the result's list, with exponent 0. */
lac_status lac_resultant(lac_poly **result, const lac_poly *f, const lac_poly *g,
                         const char *variable, const lac_options *options, lac_error *error);
lac_status lac_discriminant(lac_poly **result, const lac_poly *f, const char *variable,
                            const lac_options *options, lac_error *error);

/* ---- Rational functions ---------------------------------------------------------------------- */

/* A lac_rational is an immutable quotient of two polynomials over the same variables. They have no
 * common factor but 1 and -1, and the denominator has a positive leading coefficient. A polynomial
 * over the rationals, and a fraction, are ones with a constant denominator.
 *
 * It is one handle, and not a pair of lac_poly, so that an operand is known to be in lowest terms
 * without a gcd. A function returns one as lac_rational **, and many as a lac_list. The functions
 * below follow their namesakes for polynomials. */

/* numerator/denominator in lowest terms, or LAC_ZERO_DIVISION. A NULL denominator is 1. */
lac_status lac_rational_new(lac_rational **result, const lac_poly *numerator,
                            const lac_poly *denominator, const lac_options *options,
                            lac_error *error);

lac_status lac_rational_free(lac_rational *r);

/* Both parts have the variables of r. No terms are copied. Either output may be NULL. */
lac_status lac_rational_parts(lac_poly **numerator, lac_poly **denominator, const lac_rational *r,
                              lac_error *error);

/* With the denominator 1, the hash is that of the numerator. */
lac_status lac_rational_equal(int *equal, const lac_rational *r, const lac_rational *s,
                              const lac_options *options, lac_error *error);
lac_status lac_rational_hash(uint64_t *hash, const lac_rational *r, const lac_options *options,
                             lac_error *error);

lac_status lac_rational_negate(lac_rational **result, const lac_rational *r,
                               const lac_options *options, lac_error *error);
lac_status lac_rational_add(lac_rational **result, const lac_rational *r, const lac_rational *s,
                            const lac_options *options, lac_error *error);
lac_status lac_rational_subtract(lac_rational **result, const lac_rational *r,
                                 const lac_rational *s, const lac_options *options,
                                 lac_error *error);
lac_status lac_rational_multiply(lac_rational **result, const lac_rational *r,
                                 const lac_rational *s, const lac_options *options,
                                 lac_error *error);
lac_status lac_rational_divide(lac_rational **result, const lac_rational *r, const lac_rational *s,
                               const lac_options *options, lac_error *error);

/* The exponent may be negative. */
lac_status lac_rational_power(lac_rational **result, const lac_rational *r,
                              const lac_integers *exponent, const lac_options *options,
                              lac_error *error);

lac_status lac_rational_derivative(lac_rational **result, const lac_rational *r,
                                   const char *variable, const lac_options *options,
                                   lac_error *error);

/* LAC_ZERO_DIVISION if the denominator becomes zero. With NULL for `names` and constant values,
 * this is the value at a point. */
lac_status lac_rational_substitute(lac_rational **result, const lac_rational *r,
                                   const char *const *names, const lac_rational *const *values,
                                   size_t count, const lac_options *options, lac_error *error);

/* As in (x + 1)/(2*y), or \frac{x + 1}{2 y}. The denominator 1 is left out. */
lac_status lac_rational_format(lac_text *text, const lac_rational *r, int form, size_t shorten,
                               const lac_options *options, lac_error *error);

/* ---- Formulas with fractions ----------------------------------------------------------------- */

/* As lac_parse and lac_expand, for any formula. It may have negative powers, and text 2//3. */
lac_status lac_rational_parse(lac_rational **result, const char *text, size_t length,
                              const char *const *names, size_t variables,
                              const lac_options *options, lac_error *error);
lac_status lac_cancel(lac_rational **result, const lac_program *program, const lac_options *options,
                      lac_error *error);

/* All statements of a text or a file, in order. `values` has an item for each: a polynomial, a
 * rational function if it is no polynomial over the integers, or a list of such items. All have the
 * same variables. `labels` may be NULL. It has a label for each statement, which is empty if there
 * is none, and is followed by a NUL that `length` counts. */
lac_status lac_parse_all(lac_text *labels, lac_list **values, const char *text, size_t length,
                         const char *const *names, size_t variables, const lac_options *options,
                         lac_error *error);
lac_status lac_read_all(lac_text *labels, lac_list **values, const char *path,
                        const char *const *names, size_t variables, const lac_options *options,
                        lac_error *error);

/* A matrix that is one text, such as "[[x, 1/2], [0, y]]", as a list of rows of equal length. */
lac_status lac_parse_matrix(lac_list **rows, const char *text, size_t length,
                            const char *const *names, size_t variables, const lac_options *options,
                            lac_error *error);

/* As their namesakes for polynomials. The eliminated variable in a denominator is LAC_INVALID. */
lac_status lac_rational_determinant(lac_rational **result, const lac_rational *const *entries,
                                    size_t order, const char *const *names, size_t variables,
                                    const lac_options *options, lac_error *error);
lac_status lac_rational_resultant(lac_rational **result, const lac_rational *f,
                                  const lac_rational *g, const char *variable,
                                  const lac_options *options, lac_error *error);
lac_status lac_rational_discriminant(lac_rational **result, const lac_rational *f,
                                     const char *variable, const lac_options *options,
                                     lac_error *error);

/* ---- Interpolation --------------------------------------------------------------------------- */

/* A box evaluates an unknown polynomial at a point, modulo an odd integer that the library chooses
 * and seldom changes. The modulus need not be prime unless prime_bits says so. A box that cannot
 * evaluate a point, say because it must divide by a non-unit, declines it and gets another.
 *
 * Bounds are inclusive and optional; they save probes. One that is too small gives the right
 * answer or LAC_BOUNDS_EXCEEDED. */
typedef struct lac_problem {
    size_t size;
    const char *const *names;
    size_t variables;
    const lac_integers *degrees; /* NULL, one bound for all variables, or one for each */
    const lac_integers *height;  /* NULL, or one bound on the coefficients' absolute values */
    uint64_t terms;              /* a bound if has_terms is set */
    int32_t has_terms;
    int32_t prime_bits;          /* 31 to 63: every modulus is a prime below 2^prime_bits */
    const char *checkpoint;      /* NULL, or a file that keeps the probes; the same call resumes */
    uint64_t flags;              /* LAC_THREAD_SAFE, or 0 */
    size_t outputs;              /* the box's values at each point: see Many outputs */
    const lac_poly *const *factors; /* for lac_reconstruct: may divide the answers, or may not */
    size_t factor_count;
} lac_problem;

/* A box is called on the caller's thread only; in a job, that is inside lac_job_wait, which then
 * overruns its time by at most a tenth of a second and one call. With this flag it is called on
 * options->threads threads at once, most of them the library's, and a job goes on between waits. */
enum { LAC_THREAD_SAFE = 1 };

/* What a box returns. Any other number stops the run too. */
enum {
    LAC_BOX_OK = 0,
    LAC_BOX_STOP = 1,    /* the run ends with LAC_CANCELLED */
    LAC_BOX_DECLINE = 2,
    LAC_BOX_NEGATIVE = 3 /* the value is minus what was written */
};

/* The modulus, the value and each of the point's coordinates have `limbs` limbs. Coordinates are
 * reduced. The value starts as zero, and need not be reduced. */
typedef int (*lac_box_fn)(void *data, uint64_t *value, const uint64_t *point, size_t variables,
                          const uint64_t *modulus, size_t limbs);

/* The same for a prime below 2^63, or below 2^prime_bits if that is set. */
typedef int (*lac_word_box_fn)(void *data, uint64_t *value, const uint64_t *point,
                               size_t variables, uint64_t prime);

/* Points that share a modulus. */
typedef struct lac_batch {
    size_t size;
    uint64_t first; /* a job's points are numbered; these are first, first + 1, ... */
    size_t count;
    size_t variables;
    size_t limbs;
    const uint64_t *modulus; /* limbs */
    const uint64_t *points;  /* count * variables * limbs, point after point */
    /* For a lac_batch_box_fn to fill. They start as zero; lac_job_ask leaves them NULL. */
    uint64_t *values;        /* count * outputs * limbs, point after point */
    uint8_t *negative;       /* count * outputs flags */
    uint8_t *declined;       /* count flags */
} lac_batch;

/* Its result applies to every point. Batches grow until a call takes some 50 ms, or four times as
 * long as the quickest. */
typedef int (*lac_batch_box_fn)(void *data, const lac_batch *batch);

/* These recover the polynomial behind a box, and verify it. `data` goes to the box unchanged. */
lac_status lac_interpolate(lac_poly **result, lac_box_fn box, void *data,
                           const lac_problem *problem, const lac_options *options,
                           lac_error *error);
lac_status lac_interpolate_word(lac_poly **result, lac_word_box_fn box, void *data,
                                const lac_problem *problem, const lac_options *options,
                                lac_error *error);
lac_status lac_interpolate_batch(lac_poly **result, lac_batch_box_fn box, void *data,
                                 const lac_problem *problem, const lac_options *options,
                                 lac_error *error);

/* The same without a callback. options->job must be set.
 *
 *     status = lac_interpolate_job(&f, &problem, &options, &error);
 *     while (status == LAC_PENDING || status == LAC_NEEDS_VALUES) {
 *         status = lac_job_wait(job, 0.1, NULL, &error);
 *         if (status == LAC_NEEDS_VALUES) {
 *             lac_job_ask(job, SIZE_MAX, &batch, &error);
 *             ... evaluate ...
 *             lac_job_tell(job, batch.first, &values, NULL, &error);
 *         }
 *     }
 *     lac_job_free(job);
 */
lac_status lac_interpolate_job(lac_poly **result, const lac_problem *problem,
                               const lac_options *options, lac_error *error);

/* Hands out at most `limit` of the points that need values. batch->count is 0 when all are out,
 * and none is handed out twice unless lac_job_release has put it back. The job goes on once all are
 * told. The batch's memory is the job's, valid until lac_job_free, or the first lac_job_ask or
 * lac_job_claim after all its points are told. */
lac_status lac_job_ask(lac_job *job, size_t limit, lac_batch *batch, lac_error *error);

/* Gives the values of the points first, first + 1, ..., which must have been handed out. Values
 * may be negative and of any size. `declined` is NULL, or has a flag for each. Points may be told
 * in any order and grouping; a point's second value is ignored, as is all that is told after the
 * job's end. The values are in the checkpoint when the call returns. If they cannot be written,
 * the job ends with that error. */
lac_status lac_job_tell(lac_job *job, uint64_t first, const lac_integers *values,
                        const uint8_t *declined, lac_error *error);

/* lac_job_ask for one chunk, whose size the library chooses as it does for a callback: from the
 * times that lac_job_release has given it, and so that the workers finish together.
 *
 * `workers`, at least 1, evaluate chunks at once, and it costs about `overhead` seconds to send one
 * of them a chunk. `batched` is nonzero if the box gets a whole chunk in one call, which may have a
 * fixed cost. */
lac_status lac_job_claim(lac_job *job, size_t workers, double overhead, int batched,
                         lac_batch *batch, lac_error *error);

/* Ends the claim on the chunk that begins at point `first`. Its first `evaluated` points took
 * `seconds`, and their values go to lac_job_tell, before or after this call. The others are handed
 * out again: those of a box that has slowed down, or all those of a worker that was lost. */
lac_status lac_job_release(lac_job *job, uint64_t first, size_t evaluated, double seconds,
                           lac_error *error);

/* ---- Many outputs, and rational functions ---------------------------------------------------- */

/* These take a box with problem->outputs values at each point, where 0 means 1, and return a list
 * with an answer for each. The outputs share their probes and the bounds.
 *
 * A callback's `value` is then an array of all outputs, and its result applies to them all. */
lac_status lac_interpolate_all(lac_list **result, lac_box_fn box, void *data,
                               const lac_problem *problem, const lac_options *options,
                               lac_error *error);
lac_status lac_interpolate_all_word(lac_list **result, lac_word_box_fn box, void *data,
                                    const lac_problem *problem, const lac_options *options,
                                    lac_error *error);
lac_status lac_interpolate_all_batch(lac_list **result, lac_batch_box_fn box, void *data,
                                     const lac_problem *problem, const lac_options *options,
                                     lac_error *error);

/* These recover and verify rational functions, for lac_list_rational. Every modulus is a prime below
 * 2^63, or below 2^prime_bits if that is set. The box declines a point at which it would divide by
 * zero. The only bound is problem->degrees, on numerators and denominators alike. */
lac_status lac_reconstruct(lac_list **result, lac_word_box_fn box, void *data,
                           const lac_problem *problem, const lac_options *options,
                           lac_error *error);
lac_status lac_reconstruct_batch(lac_list **result, lac_batch_box_fn box, void *data,
                                 const lac_problem *problem, const lac_options *options,
                                 lac_error *error);

/* The same without a callback, as for lac_interpolate_job. If problem->outputs is 0, the first point
 * that is not declined shows their number. That costs one probe, unless it is 1. */
lac_status lac_interpolate_all_job(lac_list **result, const lac_problem *problem,
                                   const lac_options *options, lac_error *error);
lac_status lac_reconstruct_job(lac_list **result, const lac_problem *problem,
                               const lac_options *options, lac_error *error);

/* lac_job_tell for `count` points with values->count / count values each, point after point. Those
 * of a declined point are ignored; if all are declined, there need be none. Any number other than
 * the box's outputs ends the job with LAC_BOX_ERROR. */
lac_status lac_job_tell_all(lac_job *job, uint64_t first, size_t count, const lac_integers *values,
                            const uint8_t *declined, lac_error *error);

#ifdef __cplusplus
}
#endif

#endif
