package text

// This file refuses what the grammar would read as another polynomial than was meant. Two liberties
// cause all of it: factors may stand side by side, and signs may repeat. So the halves of a broken
// name would be a product, as would a raised exponent and its base, and a fraction bar would be signs.

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"lacunary/core/internal/run"
)

// doubts holds what only the whole text can settle, and the evidence so far.
type doubts struct {
	shortWords []mention // names that may be short form, where each was first written
	bareBreak  *Error    // about the first two words that a bare line break was taken to separate

	command *Error // about the first word of a file that may be applied without brackets, as in ideal x

	sawTimes, sawPower bool
	sawSpacedProduct   bool // whether a space stands for a multiplication somewhere
}

type mention struct {
	name string
	at   int
}

// settleDoubts comes after the last token. Systems that break lines inside names write * between
// factors. So in a text with products like 3 x, an indent more likely separates two names, and in any
// other text it more likely stands inside one.
func (l *lexer) settleDoubts() {
	if l.doubts.sawSpacedProduct && l.glued != nil {
		run.Abort(l.glued)
	}
	if !l.doubts.sawSpacedProduct && l.doubts.bareBreak != nil {
		run.Abort(l.doubts.bareBreak)
	}
	if l.doubts.sawTimes && l.doubts.command != nil {
		run.Abort(l.doubts.command)
	}
	l.settleLines()
	l.settleShortWords()
}

const missingOperator = "an operator is missing between two "

var indexLike = regexp.MustCompile(`^[(\[][-+\s]*[0-9]+(\s*,[-+\s]*[0-9]+)*\s*[)\]]`)

// checkJuxtaposed comes before a factor that has no multiplication sign.
func (p *parser) checkJuxtaposed(afterDivision bool) {
	at, gap := p.token.from, p.token.gap
	afterNumber := p.previous.kind == numberToken || p.previous.kind == superscriptToken
	listSettles := p.variables.listed && gap == attached
	mayBeIndex := p.previous.kind == variableToken && p.token.kind == openToken && gap != spaced && !listSettles
	switch {
	case p.token.kind == numberToken && afterNumber && gap == broken && p.goal != wholeFile:
		p.fail(at, missingOperator+"numbers; "+onlyOne)
	case p.token.kind == numberToken && afterNumber:
		p.fail(at, missingOperator+"numbers")
	case gap == broken && p.depth == 0 && !p.isIndented(): // a list, with one polynomial a line
		p.fail(at, missingOperator+"lines; a product over two lines needs *, a backslash or an indent, and "+onlyOne)
	case afterDivision && (gap == attached || !afterNumber): // but 3/2 x is usual
		p.fail(at, "a product without * after a division is ambiguous; write a/(b*c) or (a/b)*c, or for Singular's 1/2x set short_form")
	case p.source[at] == '_', p.source[at] == '{' && p.source[p.previous.to-1] == '_':
		p.fail(at, "a subscript must touch its name, as in x_{1}^{2}; for a product write *")
	case mayBeIndex && indexLike.Match(p.ahead(at)): // Singular's x(-1) and alpha(1), or a broken x[1]
		p.fail(at, "this bracket may be an index or a factor; write an index as in x[-1], on the line of its name, or write *")
	}
	if gap == spaced {
		p.doubts.sawSpacedProduct = true
	}
	if gap == broken && p.goal == wholeFile && p.doubts.bareBreak == nil {
		p.doubts.bareBreak = p.errorAt(at, missingOperator+"lines; write * between factors, and a comma or ; between formulas")
	}
	if gap != attached {
		p.refuseKeywords()
		p.noteSpace()
		p.noteCommand()
	}
}

// keywords stand between two expressions, or after one, in the languages of algebra systems. Left out
// are fi and od: they come only after an if or a do, which is refused, and fi is a usual name for an angle.
var keywords = strings.Fields(`if then else elif elseif end for foreach in do while until and or xor not
	when where unless select`)

// refuseKeywords comes at a factor after a space. A keyword before that space is no factor. One after it
// is in doubt only among statements, or if it is an end that closes the text. So the single formula
// 2 in + 3 ft has the variable in.
func (p *parser) refuseKeywords() {
	p.refuseKeyword(&p.previous)
	if p.goal == wholeFile || p.isAtClosingEnd() {
		p.refuseKeyword(&p.token)
	}
}

// isAtClosingEnd reports whether the token is the word end, and no more of the formula follows.
func (p *parser) isAtClosingEnd() bool {
	if p.token.kind != variableToken || string(p.source[p.token.from:p.token.to]) != "end" {
		return false
	}
	return len(bytes.TrimLeft(p.source[p.token.to:], " \t\r\n;:$")) == 0
}

// refuseKeyword fails at a keyword that is no listed variable.
func (p *parser) refuseKeyword(t *token) {
	if p.variables.listed || t.kind != variableToken || t.to-t.from == 1 {
		return
	}
	if word := string(p.source[t.from:t.to]); slices.Contains(keywords, word) {
		p.fail(t.from, "%s may be a keyword, and there are no conditions or loops; for a product write *, or list the variables", word)
	}
}

var longWord = regexp.MustCompile(`^\pL{3}[\pL0-9_]*$`)

// noteCommand comes at a factor after a space. Where a file has * for its products, a long word before
// the space is more likely a function or a keyword.
func (p *parser) noteCommand() {
	if p.goal != wholeFile || p.variables.listed {
		return
	}
	word := p.source[p.previous.from:p.previous.to]
	if string(word) == "div" { // an operator in Magma and Singular
		p.fail(p.previous.from, "div may be a division with remainder; write / or *")
	}
	if p.doubts.command == nil && longWord.Match(word) && greekLetters[string(word)] == "" {
		p.doubts.command = p.errorAt(p.previous.from, "%s may be a function or a command; for a product write *", clip(string(word)))
	}
}

// checkBrokenName comes before a token that begins a line. PARI, Macaulay2 and terminals break a
// line anywhere, without a mark, while Mathematica and people break it between factors, and indent.
func (l *lexer) checkBrokenName() {
	first, _ := l.runeAt(l.at)
	if !continuesWord(first) || !l.mayGoOn(first) {
		return
	}
	cause := missingOperator + "lines, or the line break after %s is inside a name; write *, or end the line with a backslash"
	if l.goal != wholeFile && !l.isIndented() {
		cause += "; " + onlyOne
	}
	before := l.quote(l.previous.from, l.previous.to)
	hasSpace := l.blanks(l.previous.to) > l.previous.to || l.isIndented()
	if !hasSpace || !startsWord(first) {
		l.fail(l.at, cause, before)
	}
	if l.doubts.bareBreak == nil {
		l.doubts.bareBreak = l.errorAt(l.at, cause, before)
	}
}

// mayGoOn reports whether the previous token and the word characters at the lexer's place would be
// read otherwise if they touched.
func (l *lexer) mayGoOn(first rune) bool {
	switch {
	case l.previous.kind == numberToken:
		return l.needsChoice(l.wordAt(l.at))
	case l.previous.kind != variableToken:
		return false
	case !startsWord(first):
		return true
	}
	before := string(l.source[l.previous.from:l.previous.to])
	_, rest := splitName(before + string(first))
	joined := before + l.wordAt(l.at)
	isSplitAnyway := l.short == ShortFormOn && !l.variables.listed && looksShort(joined)
	return rest == "" && !isSplitAnyway && !l.variables.rulesOut(joined)
}

const oneDimension = "print the polynomial in one dimension, with InputForm, lprint, toString or display2d:false"

// refuseDisplay comes before a token that begins a line, and fails in a display in two dimensions.
func (l *lexer) refuseDisplay() {
	if c := l.byteAt(l.at); (c == '+' || c == '-') && l.isBarLine() {
		l.fail(l.at, "a line of dashes may be a fraction bar or a separator; remove it, or "+oneDimension)
	}
	if l.isExponentLine() {
		l.fail(l.at, "exponents stand on a line of their own; "+oneDimension)
	}
}

// isBarLine reports whether the line holds only signs, of which one may be a fraction bar.
func (l *lexer) isBarLine() bool {
	end := l.span(l.at, "+- \t")
	next := l.nextLine(end)
	if next == none || !slices.Contains(l.source[l.at:end], '-') {
		return false
	}
	// Magma leaves a sign alone before a long integer. As a bar, it would be above one character.
	isAlone := l.blanks(l.at+1) == end
	below := bytes.TrimSpace(l.source[next:l.lineEnd(next)])
	return !isAlone || utf8.RuneCount(below) == 1
}

// isExponentLine reports whether the line holds only integers, and the first of them stands above the
// space after a base.
func (l *lexer) isExponentLine() bool {
	column := l.at - l.lineStart
	if column == 0 || !isDigit(l.byteAt(l.at)) {
		return false
	}
	next := l.nextLine(l.span(l.at, "0123456789 "))
	if next == none {
		return false
	}
	below := []rune(string(l.source[next:l.lineEnd(next)]) + " ")
	if column >= len(below) || below[column] != ' ' {
		return false
	}
	base := below[column-1]
	return continuesWord(base) || base == ')' || base == ']'
}

// refuseDashes fails at a -- that is not plainly two signs. It begins a comment in Macaulay2.
func (l *lexer) refuseDashes() {
	if l.previous.kind == minusToken && l.token.gap == attached {
		return // the first dash of the run has been checked
	}
	end := l.span(l.at, "-")
	mayHideLine := l.goal == wholeFile && l.beginsLine()
	if mayHideLine || l.byteAt(end) <= ' ' || l.token.gap != attached && prose.Match(l.ahead(end)) {
		l.fail(l.at, "these dashes may be a comment, a fraction bar or a separator; remove them, or write - - for two signs")
	}
}
