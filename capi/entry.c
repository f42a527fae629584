/* The exported functions. Each empties its outputs, and enters Go only if the call is admitted. */
#include "_cgo_export.h"
#include "admit.h"
#include "float_state.h"

#define ZERO(p) ((p) ? (void)(*(p) = 0) : (void)0)

static void empty_integers(lac_integers *integers) {
    if (SIZED(integers))
        *integers = (lac_integers){.size = integers->size};
}

static void empty_text(lac_text *text) {
    if (SIZED(text))
        *text = (lac_text){.size = text->size};
}

static void empty_batch(lac_batch *batch) {
    if (SIZED(batch))
        *batch = (lac_batch){.size = batch->size};
}

/* The body of a function with the arguments `options` and `error`, and of one with `error` only. */
#define COMPUTE(function, ...)                                                                     \
    DEFAULT_FLOAT_STATE;                                                                           \
    lac_status status = bridge_admit(options, error);                                              \
    return status != LAC_OK ? status : function(__VA_ARGS__, options, error)
#define QUERY(function, ...)                                                                       \
    DEFAULT_FLOAT_STATE;                                                                           \
    lac_status status = bridge_admit(NULL, error);                                                 \
    return status != LAC_OK ? status : function(__VA_ARGS__, error)

#define QUOTE(x) #x
#define VERSION(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)

const char *lac_version(void) {
    return VERSION(LAC_VERSION_MAJOR, LAC_VERSION_MINOR, LAC_VERSION_PATCH);
}

lac_status lac_integers_free(lac_integers *integers) {
    if (integers && !SIZED(integers))
        return LAC_INVALID;
    uintptr_t owner = integers ? (uintptr_t)integers->owner : 0;
    empty_integers(integers);
    DEFAULT_FLOAT_STATE;
    return bridge_forked || !owner ? LAC_OK : goBlockFree(owner);
}

lac_status lac_text_free(lac_text *text) {
    if (text && !SIZED(text))
        return LAC_INVALID;
    uintptr_t owner = text ? (uintptr_t)text->owner : 0;
    empty_text(text);
    DEFAULT_FLOAT_STATE;
    return bridge_forked || !owner ? LAC_OK : goBlockFree(owner);
}

lac_status lac_poly_free(lac_poly *f) {
    DEFAULT_FLOAT_STATE;
    return bridge_forked || !f ? LAC_OK : goPolyFree(f);
}

lac_status lac_rational_free(lac_rational *r) {
    DEFAULT_FLOAT_STATE;
    return bridge_forked || !r ? LAC_OK : goRationalFree(r);
}

lac_status lac_list_free(lac_list *list) {
    DEFAULT_FLOAT_STATE;
    return bridge_forked || !list ? LAC_OK : goListFree(list);
}

lac_status lac_job_free(lac_job *job) {
    if (bridge_forked || !job)
        return LAC_OK;
    DEFAULT_FLOAT_STATE;
    return bridge_inside(job) ? LAC_INVALID : goJobFree(job);
}

lac_status lac_job_wait(lac_job *job, double seconds, lac_progress *progress, lac_error *error) {
    if (SIZED(progress))
        *progress = (lac_progress){.size = progress->size};
    lac_status status = bridge_admit(NULL, error);
    if (status == LAC_OK && bridge_inside(job))
        return bridge_fail(error, LAC_INVALID, "a job's own box cannot wait for it");
    DEFAULT_FLOAT_STATE;
    return status != LAC_OK ? status : goJobWait(job, seconds, progress, error);
}

lac_status lac_job_cancel(lac_job *job, lac_error *error) { QUERY(goJobCancel, job); }

lac_status lac_job_warning(lac_text *message, lac_job *job, lac_error *error) {
    empty_text(message);
    QUERY(goJobWarning, message, job);
}

lac_status lac_job_ask(lac_job *job, size_t limit, lac_batch *batch, lac_error *error) {
    empty_batch(batch);
    QUERY(goJobAsk, job, limit, batch);
}

lac_status lac_job_claim(lac_job *job, size_t workers, double overhead, int batched,
                         lac_batch *batch, lac_error *error) {
    empty_batch(batch);
    QUERY(goJobClaim, job, workers, overhead, batched, batch);
}

lac_status lac_job_release(lac_job *job, uint64_t first, size_t evaluated, double seconds,
                           lac_error *error) {
    QUERY(goJobRelease, job, first, evaluated, seconds);
}

lac_status lac_job_tell(lac_job *job, uint64_t first, const lac_integers *values,
                        const uint8_t *declined, lac_error *error) {
    QUERY(goJobTell, job, first, values, declined);
}

lac_status lac_job_tell_all(lac_job *job, uint64_t first, size_t count, const lac_integers *values,
                            const uint8_t *declined, lac_error *error) {
    QUERY(goJobTellAll, job, first, count, values, declined);
}

lac_status lac_poly_new(lac_poly **result, const char *const *names, size_t variables,
                        const lac_integers *coefficients, const lac_integers *exponents,
                        const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goPolyNew, result, names, variables, coefficients, exponents);
}

lac_status lac_poly_int(lac_poly **result, int64_t value, lac_error *error) {
    ZERO(result);
    QUERY(goPolyInt, result, value);
}

lac_status lac_poly_embed(lac_poly **result, const lac_poly *f, const char *const *names,
                          size_t variables, const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goPolyEmbed, result, f, names, variables);
}

lac_status lac_poly_describe(lac_poly_info *info, const lac_poly *f, lac_error *error) {
    if (SIZED(info))
        *info = (lac_poly_info){.size = info->size};
    QUERY(goPolyDescribe, info, f);
}

lac_status lac_poly_names(lac_text *names, const lac_poly *f, lac_error *error) {
    empty_text(names);
    QUERY(goPolyNames, names, f);
}

lac_status lac_poly_terms(lac_integers *coefficients, lac_integers *exponents, const lac_poly *f,
                          size_t first, size_t count, const lac_options *options, lac_error *error) {
    empty_integers(coefficients);
    empty_integers(exponents);
    COMPUTE(goPolyTerms, coefficients, exponents, f, first, count);
}

lac_status lac_poly_coefficient(lac_integers *coefficient, const lac_poly *f,
                                const lac_integers *exponents, lac_error *error) {
    empty_integers(coefficient);
    QUERY(goPolyCoefficient, coefficient, f, exponents);
}

lac_status lac_poly_degrees(lac_integers *degrees, const lac_poly *f, lac_error *error) {
    empty_integers(degrees);
    QUERY(goPolyDegrees, degrees, f);
}

lac_status lac_poly_total_degree(lac_integers *degree, const lac_poly *f,
                                 const lac_options *options, lac_error *error) {
    empty_integers(degree);
    COMPUTE(goPolyTotalDegree, degree, f);
}

lac_status lac_equal(int *equal, const lac_poly *f, const lac_poly *g, const lac_options *options,
                     lac_error *error) {
    ZERO(equal);
    COMPUTE(goEqual, equal, f, g);
}

lac_status lac_hash(uint64_t *hash, const lac_poly *f, const lac_options *options,
                    lac_error *error) {
    ZERO(hash);
    COMPUTE(goHash, hash, f);
}

lac_status lac_evaluate(lac_integers *value, const lac_poly *f, const lac_integers *point,
                        const lac_integers *modulus, const lac_options *options, lac_error *error) {
    empty_integers(value);
    COMPUTE(goEvaluate, value, f, point, modulus);
}

lac_status lac_negate(lac_poly **result, const lac_poly *f, const lac_options *options,
                      lac_error *error) {
    ZERO(result);
    COMPUTE(goNegate, result, f);
}

#define BINARY(name, type, function)                                                               \
    lac_status name(type **result, const type *f, const type *g, const lac_options *options,       \
                    lac_error *error) {                                                            \
        ZERO(result);                                                                              \
        COMPUTE(function, result, f, g);                                                           \
    }
BINARY(lac_add, lac_poly, goAdd)
BINARY(lac_subtract, lac_poly, goSubtract)
BINARY(lac_multiply, lac_poly, goMultiply)
BINARY(lac_divide, lac_poly, goDivide)
BINARY(lac_gcd, lac_poly, goGCD)
BINARY(lac_lcm, lac_poly, goLCM)
BINARY(lac_rational_add, lac_rational, goRationalAdd)
BINARY(lac_rational_subtract, lac_rational, goRationalSubtract)
BINARY(lac_rational_multiply, lac_rational, goRationalMultiply)
BINARY(lac_rational_divide, lac_rational, goRationalDivide)

lac_status lac_power(lac_poly **result, const lac_poly *f, const lac_integers *exponent,
                     const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goPower, result, f, exponent);
}

lac_status lac_verify_product(int *holds, const lac_poly *f, const lac_poly *g, const lac_poly *h,
                              const lac_integers *period, const lac_options *options,
                              lac_error *error) {
    ZERO(holds);
    COMPUTE(goVerifyProduct, holds, f, g, h, period);
}

lac_status lac_parse(lac_poly **result, const char *text, size_t length, const char *const *names,
                     size_t variables, const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goParse, result, text, length, names, variables);
}

lac_status lac_read(lac_poly **result, const char *path, const char *const *names,
                    size_t variables, const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goRead, result, path, names, variables);
}

lac_status lac_format(lac_text *text, const lac_poly *f, int form, size_t shorten,
                      const lac_options *options, lac_error *error) {
    empty_text(text);
    COMPUTE(goFormat, text, f, form, shorten);
}

lac_status lac_expand(lac_poly **result, const lac_program *program, const lac_options *options,
                      lac_error *error) {
    ZERO(result);
    COMPUTE(goExpand, result, program);
}

lac_status lac_determinant(lac_poly **result, const lac_poly *const *entries, size_t order,
                           const char *const *names, size_t variables, const lac_options *options,
                           lac_error *error) {
    ZERO(result);
    COMPUTE(goDeterminant, result, entries, order, names, variables);
}

lac_status lac_resultant(lac_poly **result, const lac_poly *f, const lac_poly *g,
                         const char *variable, const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goResultant, result, f, g, variable);
}

lac_status lac_discriminant(lac_poly **result, const lac_poly *f, const char *variable,
                            const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goDiscriminant, result, f, variable);
}

lac_status lac_list_length(size_t *length, const lac_list *list, lac_error *error) {
    ZERO(length);
    QUERY(goListLength, length, list);
}

lac_status lac_list_poly(lac_poly **result, const lac_list *list, size_t index, lac_error *error) {
    ZERO(result);
    QUERY(goListPoly, result, list, index);
}

lac_status lac_list_rational(lac_rational **result, const lac_list *list, size_t index,
                             lac_error *error) {
    ZERO(result);
    QUERY(goListRational, result, list, index);
}

lac_status lac_list_kind(int *kind, const lac_list *list, size_t index, lac_error *error) {
    ZERO(kind);
    QUERY(goListKind, kind, list, index);
}

lac_status lac_list_list(lac_list **result, const lac_list *list, size_t index, lac_error *error) {
    ZERO(result);
    QUERY(goListList, result, list, index);
}

lac_status lac_rational_parse(lac_rational **result, const char *text, size_t length,
                              const char *const *names, size_t variables,
                              const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalParse, result, text, length, names, variables);
}

lac_status lac_cancel(lac_rational **result, const lac_program *program, const lac_options *options,
                      lac_error *error) {
    ZERO(result);
    COMPUTE(goCancel, result, program);
}

lac_status lac_parse_all(lac_text *labels, lac_list **values, const char *text, size_t length,
                         const char *const *names, size_t variables, const lac_options *options,
                         lac_error *error) {
    empty_text(labels);
    ZERO(values);
    COMPUTE(goParseAll, labels, values, text, length, names, variables);
}

lac_status lac_read_all(lac_text *labels, lac_list **values, const char *path,
                        const char *const *names, size_t variables, const lac_options *options,
                        lac_error *error) {
    empty_text(labels);
    ZERO(values);
    COMPUTE(goReadAll, labels, values, path, names, variables);
}

lac_status lac_parse_matrix(lac_list **rows, const char *text, size_t length,
                            const char *const *names, size_t variables, const lac_options *options,
                            lac_error *error) {
    ZERO(rows);
    COMPUTE(goParseMatrix, rows, text, length, names, variables);
}

lac_status lac_rational_determinant(lac_rational **result, const lac_rational *const *entries,
                                    size_t order, const char *const *names, size_t variables,
                                    const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalDeterminant, result, entries, order, names, variables);
}

lac_status lac_rational_resultant(lac_rational **result, const lac_rational *f,
                                  const lac_rational *g, const char *variable,
                                  const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalResultant, result, f, g, variable);
}

lac_status lac_rational_discriminant(lac_rational **result, const lac_rational *f,
                                     const char *variable, const lac_options *options,
                                     lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalDiscriminant, result, f, variable);
}

lac_status lac_cofactors(lac_poly **gcd, lac_poly **f_cofactor, lac_poly **g_cofactor,
                         const lac_poly *f, const lac_poly *g, const lac_options *options,
                         lac_error *error) {
    ZERO(gcd);
    ZERO(f_cofactor);
    ZERO(g_cofactor);
    COMPUTE(goCofactors, gcd, f_cofactor, g_cofactor, f, g);
}

lac_status lac_content(lac_integers *content, const lac_poly *f, const lac_options *options,
                       lac_error *error) {
    empty_integers(content);
    COMPUTE(goContent, content, f);
}

lac_status lac_derivative(lac_poly **result, const lac_poly *f, const char *variable,
                          const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goDerivative, result, f, variable);
}

lac_status lac_collect(lac_integers *powers, lac_list **coefficients, const lac_poly *f,
                       const char *variable, const lac_options *options, lac_error *error) {
    empty_integers(powers);
    ZERO(coefficients);
    COMPUTE(goCollect, powers, coefficients, f, variable);
}

lac_status lac_substitute(lac_poly **result, const lac_poly *f, const char *const *names,
                          const lac_poly *const *values, size_t count, const lac_options *options,
                          lac_error *error) {
    ZERO(result);
    COMPUTE(goSubstitute, result, f, names, values, count);
}

lac_status lac_rational_new(lac_rational **result, const lac_poly *numerator,
                            const lac_poly *denominator, const lac_options *options,
                            lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalNew, result, numerator, denominator);
}

lac_status lac_rational_parts(lac_poly **numerator, lac_poly **denominator, const lac_rational *r,
                              lac_error *error) {
    ZERO(numerator);
    ZERO(denominator);
    QUERY(goRationalParts, numerator, denominator, r);
}

lac_status lac_rational_equal(int *equal, const lac_rational *r, const lac_rational *s,
                              const lac_options *options, lac_error *error) {
    ZERO(equal);
    COMPUTE(goRationalEqual, equal, r, s);
}

lac_status lac_rational_hash(uint64_t *hash, const lac_rational *r, const lac_options *options,
                             lac_error *error) {
    ZERO(hash);
    COMPUTE(goRationalHash, hash, r);
}

lac_status lac_rational_negate(lac_rational **result, const lac_rational *r,
                               const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalNegate, result, r);
}

lac_status lac_rational_power(lac_rational **result, const lac_rational *r,
                              const lac_integers *exponent, const lac_options *options,
                              lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalPower, result, r, exponent);
}

lac_status lac_rational_derivative(lac_rational **result, const lac_rational *r,
                                   const char *variable, const lac_options *options,
                                   lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalDerivative, result, r, variable);
}

lac_status lac_rational_substitute(lac_rational **result, const lac_rational *r,
                                   const char *const *names, const lac_rational *const *values,
                                   size_t count, const lac_options *options, lac_error *error) {
    ZERO(result);
    COMPUTE(goRationalSubstitute, result, r, names, values, count);
}

lac_status lac_rational_format(lac_text *text, const lac_rational *r, int form, size_t shorten,
                               const lac_options *options, lac_error *error) {
    empty_text(text);
    COMPUTE(goRationalFormat, text, r, form, shorten);
}

#define WITH_BOX(name, result_type, box_type, field, function)                                     \
    lac_status name(result_type **result, box_type box, void *data, const lac_problem *problem,    \
                    const lac_options *options, lac_error *error) {                                \
        bridge_box bridge = {.field = box, .data = (uintptr_t)data};                               \
        ZERO(result);                                                                              \
        COMPUTE(function, result, &bridge, problem);                                               \
    }
WITH_BOX(lac_interpolate, lac_poly, lac_box_fn, any, goInterpolate)
WITH_BOX(lac_interpolate_word, lac_poly, lac_word_box_fn, word, goInterpolate)
WITH_BOX(lac_interpolate_batch, lac_poly, lac_batch_box_fn, batch, goInterpolate)
WITH_BOX(lac_interpolate_all, lac_list, lac_box_fn, any, goInterpolateAll)
WITH_BOX(lac_interpolate_all_word, lac_list, lac_word_box_fn, word, goInterpolateAll)
WITH_BOX(lac_interpolate_all_batch, lac_list, lac_batch_box_fn, batch, goInterpolateAll)
WITH_BOX(lac_reconstruct, lac_list, lac_word_box_fn, word, goReconstruct)
WITH_BOX(lac_reconstruct_batch, lac_list, lac_batch_box_fn, batch, goReconstruct)

#define WITHOUT_BOX(name, result_type, function)                                                   \
    lac_status name(result_type **result, const lac_problem *problem, const lac_options *options,  \
                    lac_error *error) {                                                            \
        ZERO(result);                                                                              \
        COMPUTE(function, result, problem);                                                        \
    }
WITHOUT_BOX(lac_interpolate_job, lac_poly, goInterpolateJob)
WITHOUT_BOX(lac_interpolate_all_job, lac_list, goInterpolateAllJob)
WITHOUT_BOX(lac_reconstruct_job, lac_list, goReconstructJob)
