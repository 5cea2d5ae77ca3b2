// Package table reads delimited text as people save it. It finds the encoding,
// the line ends and the separator, and gives rows of trimmed UTF-8 cells. What
// the columns mean is left to the caller.
package table

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/gibbsnet/gibbs/internal/words"
)

// sampleRows is how many rows the guesses rest on.
const sampleRows = 200

// Row is one row that is neither empty nor a comment.
type Row struct {
	Line  int
	Cells []string
}

// Cell returns the cell in a column, which is empty beyond the row's end.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Reader reads one table.
type Reader struct {
	// Head holds the first rows, to guess from. Rows starts with what is left in it.
	Head []Row
	// Comments holds the comment lines read so far, without their mark.
	Comments []string

	name      string
	lines     lines
	separator byte
	marks     decimalMarks
	err       error

	legacyLines, endComments, thousandsPoints int
	width                                     int // of the last row in Head
	// tightComments counts the comments with no space after their #, by how
	// many cells they would have as rows.
	tightComments map[int]int
}

// Open starts to read a table; name is for messages. If the first row is a
// single cell that oneColumn accepts, the table has only that column.
func Open(source io.Reader, name string, oneColumn func(string) bool) (*Reader, error) {
	r := &Reader{name: name, lines: lines{source: decode(source)}, tightComments: map[int]int{}}
	r.lines.fill()
	if strings.ContainsRune(r.lines.text, 0) {
		return nil, fmt.Errorf("%s is not a text file; save the table as CSV, plain or gzipped", name)
	}
	sample := firstRows(r.lines.text)
	r.separator = guessSeparator(sample)
	if len(sample) > 0 {
		first := strings.Trim(sample[0], `"`)
		if stated, ok := strings.CutPrefix(strings.ToLower(r.lines.text[:min(5, len(r.lines.text))]), "sep="); ok && stated != "" {
			r.separator = stated[0]
			r.lines.next()
		} else if r.separator == blanks && oneColumn != nil && oneColumn(first) {
			r.separator = noSeparator
		}
	}
	for len(r.Head) < sampleRows {
		row, ok := r.next(nil)
		if !ok {
			break
		}
		r.Head, r.width = append(r.Head, row), len(row.Cells)
	}
	r.marks = findDecimalMarks(r.Head)
	return r, r.Err()
}

// Rows yields the rows; check Err afterwards. A row's slice of cells is valid
// only until the next row.
func (r *Reader) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for _, row := range r.Head {
			if !yield(row) {
				return
			}
		}
		row, ok := r.next(nil)
		for ok && yield(row) {
			row, ok = r.next(row.Cells)
		}
	}
}

func (r *Reader) next(reuse []string) (Row, bool) {
	for r.err == nil {
		line, ok := r.lines.next()
		if !ok {
			break
		}
		row := Row{Line: r.lines.number}
		if row.Cells, ok = splitPlain(reuse[:0], line, r.separator); ok {
			return row, true
		}
		if line = r.normalise(line); isComment(line) {
			r.comment(line)
			continue
		}
		var comment, closed bool
		for row.Cells, comment, closed = split(reuse[:0], line, r.separator); !closed; {
			more, ok := r.lines.next()
			if !ok || r.lines.number > row.Line+sampleRows {
				r.err = r.Errorf(row, "a quote is never closed; close it, or remove it")
				return Row{}, false
			}
			line += "\n" + r.normalise(more)
			row.Cells, comment, closed = split(reuse[:0], line, r.separator)
		}
		if comment {
			r.endComments++
		}
		if len(row.Cells) > 0 {
			return row, true
		}
	}
	return Row{}, false
}

func (r *Reader) normalise(line string) string {
	if !utf8.ValidString(line) {
		r.legacyLines++
		line, _ = charmap.Windows1252.NewDecoder().String(line) // Every byte has a reading.
	}
	return norm.NFC.String(strings.Trim(line, "\ufeff\x1a"))
}

func (r *Reader) comment(line string) {
	text := strings.TrimLeft(line, " \t#%")
	r.Comments = append(r.Comments, strings.Clone(strings.TrimSpace(text)))
	if cells, _, _ := split(nil, text, r.separator); text != "" && strings.HasSuffix(line, "#"+text) {
		r.tightComments[len(cells)]++
	}
}

// Err returns the fault that ended the rows, if any.
func (r *Reader) Err() error {
	if err := r.lines.failure(); err != nil {
		return fmt.Errorf("reading %s: %w; check that it is a file, and was saved whole", r.name, err)
	}
	return r.err
}

// Errorf makes an error that names the file and the row's line.
func (r *Reader) Errorf(row Row, format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %w", r.name, row.Line, fmt.Errorf(format, args...))
}

// Guesses describes the choices made so far that the user should know of.
func (r *Reader) Guesses() []string {
	guesses := []string{
		Counted(r.legacyLines, "line", "read %s as Windows-1252, not being UTF-8"),
		Counted(r.endComments, "line", `cut a comment from the end of %s (quote a cell that holds " # ")`),
		Counted(r.thousandsPoints, "number", "took the point in %s for a thousands separator, since others have a decimal comma"),
		Counted(r.tightComments[r.width], "row", "skipped %s starting with # (quote an id that starts so)"),
	}
	return slices.DeleteFunc(guesses, func(s string) bool { return s == "" })
}

// Counted puts a count and its noun into a format, or gives "" for none.
func Counted(n int, noun, format string) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(format, words.Count(n, noun))
}
