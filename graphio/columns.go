package graphio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/netfile"
	"github.com/gibbsnet/gibbs/internal/source"
	"github.com/gibbsnet/gibbs/internal/table"
	"github.com/gibbsnet/gibbs/internal/words"
)

// pairColumns says where a table of pairs keeps what.
type pairColumns struct {
	from, to int
	value    int      // −1 for none
	link     int      // says whether each edge has a direction; −1 for none
	header   []string // nil for none
	notes    []string
}

// findPairColumns works out the columns, and removes any title and header from
// the table. A vertex that isVertex accepts is never taken for a column's name.
func findPairColumns(t *table.Reader, options Options, isVertex func(string) bool) (pairColumns, error) {
	c := pairColumns{from: 0, to: 1, value: -1, link: -1}
	start, named := 0, false
	if options.Header == nil || *options.Header {
		takeHeading(t, func(rows []table.Row) bool {
			_, named := new(pairColumns).findNamedHeader(rows, options.Columns)
			return named
		})
		start, named = c.findNamedHeader(t.Head, options.Columns)
	}
	for !named && start+1 < len(t.Head) && isListTitle(t.Head[start], t.Head[start+1:]) {
		start++
	}
	c.notes = append(c.notes, words.Counted(start, "line", "skipped %s of title"))
	if t.Head = t.Head[start:]; len(t.Head) == 0 {
		return c, nil
	}
	first, rest := t.Head[0], t.Head[1:]
	hasHeader := named
	switch {
	case options.Header != nil:
		hasHeader = *options.Header
	case named:
	case options.Weight != "" && !table.IsNumber(options.Weight) && findName(first.Cells, table.PlainName(options.Weight)) >= 0:
		hasHeader = true
	case looksLikeHeader(first, rest, isVertex):
		hasHeader = true
		remedy := "use --header=false"
		if isVertex != nil {
			remedy = "correct its ids, which name no vertex"
		}
		c.notes = append(c.notes, fmt.Sprintf("took %q for a header (if it is data, %s)", source.Excerpt(strings.Join(first.Cells, ",")), remedy))
	}
	if hasHeader {
		c.header, t.Head = withRowNames(first.Cells, rest, true), rest
		if shift := len(c.header) - len(first.Cells); named {
			c.from, c.to = c.from+shift, c.to+shift
		}
	}
	if !named && options.Columns == nil && len(t.Head) > 0 {
		if err := c.guessEnds(t, options.Kind != nil && *options.Kind == graph.Bipartite); err != nil {
			return c, err
		}
	}
	c.guessValue(t.Head)
	return c, c.choose(t, first, options)
}

// guessEnds looks past an index and a link, in a table that does not name its ends. It
// refuses one whose ends may well be other columns than the next two.
func (c *pairColumns) guessEnds(t *table.Reader, twoMode bool) error {
	rows, width := t.Head, widest(t.Head)
	counts := width > 2 && len(rows) > 1 && table.IsNumber(rows[0].Cell(0)) && isNumbering(column(rows, 0))
	textEnds := !mostlyNumbers(rows, 1) && !mostlyNumbers(rows, 2) && !strings.HasPrefix(rows[0].Cell(2), "{")
	switch {
	case len(c.header) > 1 && c.header[0] == "" && c.header[1] == "": // They are the two levels of an index.
	case c.header != nil && (c.header[0] == "" || (counts && findName(c.header[:1], indexNames...) == 0)):
		c.from, c.to = 1, 2
	case len(c.header) > 2 && findName(c.header[:1], occasionNames...) == 0 && findName(c.header, weightNames...) != 2:
		c.from, c.to, c.notes = 1, 2, append(c.notes, fmt.Sprintf("took columns %s and %s for the ends (--columns says otherwise)", source.Excerpt(c.header[1]), source.Excerpt(c.header[2])))
	case findName(c.header, weightNames...) == 3 && allNumbers(rows, 0) && allNumbers(rows, 2) && sharesIDs(rows, 1, 2) && (allDifferent(column(rows, 0)) || !sharesIDs(rows, 0, 1)):
		return t.Errorf(rows[0], "any two of the three columns before the weight could be the ends; choose them, as with --columns %d,%d,%d", t.Margin+2, t.Margin+3, t.Margin+4)
	case width > 2 && allLinks(rows, 1, arrows):
		c.link, c.to = 1, 2
		return nil
	case counts && textEnds && (twoMode || sharesIDs(rows, 1, 2)):
		c.from, c.to, c.notes = 1, 2, append(c.notes, "took the first column for an index (--columns says otherwise)")
	case counts && len(rows) > 4 && findName(c.header, weightNames...) != 2 && !allDifferent(column(rows, 1)) && !twoMode &&
		(sharesIDs(rows, 1, 2) && len(setOf(rows, 2)) > 2):
		return t.Errorf(rows[0], "the first column only counts, so it could be an index or an end; give --columns %d,%d or --columns %d,%d, or add a header with source and target",
			t.Margin+2, t.Margin+3, t.Margin+1, t.Margin+2)
	}
	if c.header == nil && t.ByBlanks() && width > 2 && c.from == 0 && isLabel(rows[0].Cell(2)) && !mostlyNumbers(rows, 2) && !strings.HasPrefix(rows[0].Cell(2), "{") &&
		len(rows) > 2 && !sharesIDs(rows, 0, 1) && !sharesIDs(rows, 0, 2) {
		return t.Errorf(rows[0], "the row %q has %d words, so an id may have been cut at a space; save the list with commas or tabs, or choose the ends with --columns",
			strings.Join(rows[0].Cells, " "), len(rows[0].Cells))
	}
	for a := c.from; a < min(width, 12) && len(rows) > 1 && !twoMode; a++ {
		for b := a + 1; b < min(width, 12); b++ {
			switch {
			case (a != c.from || b != c.to) && (mostlyNumbers(rows, a) || mostlyNumbers(rows, b)), !sharesIDs(rows, a, b):
			case a == c.from && b == c.to:
				return nil
			default:
				return t.Errorf(rows[0], "columns %d and %d have no id in common, and %d and %d have; choose the ends, as with --columns %[3]d,%[4]d, or add a header with source and target",
					t.Margin+c.from+1, t.Margin+c.to+1, t.Margin+a+1, t.Margin+b+1)
			}
		}
	}
	return nil
}

// guessValue finds the weight, and Gephi's column of directions.
func (c *pairColumns) guessValue(rows []table.Row) {
	if next := c.to + 1; len(rows) > 0 && (c.header == nil || (next < len(c.header) && (c.header[next] == "0" || c.header[next] == "2"))) {
		if mostlyNumbers(rows, next) || strings.HasPrefix(rows[0].Cell(next), "{") {
			c.value = next
		}
		return
	}
	others := slices.Clone(c.header)
	for _, end := range []int{c.from, c.to} {
		if end < len(others) {
			others[end] = ""
		}
	}
	if at := findName(others, "type", "direction"); at >= 0 && len(rows) > 0 && allLinks(rows, at, edgeTypes) {
		c.link = at
	}
	// Any other name than "weight" needs numbers under it.
	if c.value = findName(others, weightNames...); c.value >= 0 && table.PlainName(others[c.value]) != weightNames[0] {
		if numbers, texts := countNumbers(rows, c.value); numbers < texts {
			c.value = -1
		}
	}
}

// choose applies the user's choice of columns.
func (c *pairColumns) choose(t *table.Reader, first table.Row, options Options) error {
	at, chosen := []int{c.from, c.to, c.value}, make([]string, 3)
	if options.Columns != nil {
		if copy(chosen, options.Columns); len(options.Columns) < 2 || len(options.Columns) > 3 || slices.Contains(options.Columns, "") {
			return fmt.Errorf("--columns takes the source, the target and optionally the weight, not %q", strings.Join(options.Columns, ","))
		}
		at[2] = -1
	}
	if options.Weight == netfile.NoWeight {
		at[2] = -1
	} else if options.Weight != "" {
		chosen[2] = options.Weight
	}
	for i, name := range chosen {
		if name == "" {
			continue
		}
		if at[i] = slices.Index(c.header, name); at[i] < 0 {
			at[i] = findName(c.header, table.PlainName(name))
		}
		if number, err := strconv.Atoi(name); err == nil {
			at[i] = number - 1 - t.Margin
		}
		// NetworkX writes all attributes in one cell.
		if inner := c.to + 1; i == 2 && at[i] < 0 && c.header == nil && strings.HasPrefix(first.Cell(inner), "{") {
			at[i] = inner
		}
		if at[i] < 0 || at[i] >= max(widest(t.Head), len(c.header)) || slices.Contains(at[:i], at[i]) {
			return t.Errorf(first, "cannot use column %q; choose different ones, by number or from %s", name, words.List(first.Cells))
		}
	}
	c.from, c.to, c.value = at[0], at[1], at[2]
	return nil
}

// unused returns the columns that are neither an end nor the value.
func (c *pairColumns) unused(t *table.Reader) (columns []int, names []string) {
	width := len(c.header)
	if c.header == nil && len(t.Head) > 0 {
		width = len(t.Head[0].Cells)
	}
	for column := range width {
		name := strconv.Itoa(column + 1 + t.Margin)
		if c.header != nil {
			name = c.header[column]
		}
		if column != c.from && column != c.to && column != c.value && column != c.link && name != "" && (c.header != nil || column > c.from) {
			columns, names = append(columns, column), append(names, name)
		}
	}
	return columns, names
}

// ends returns the two ids of a row.
func (c *pairColumns) ends(t *table.Reader, row *table.Row) (from, to string, err error) {
	from, to = row.Cell(c.from), row.Cell(c.to)
	switch {
	case len(row.Cells) == 1 && strings.ContainsAny(row.Cells[0], ",;\t "):
		err = t.Errorf(*row, "the row %q is a single cell; use one separator throughout, with no quotes around whole rows, and start any remark with #", row.Cells[0])
	case from == "" || to == "":
		err = t.Errorf(*row, "the row %q has only one end; give both, and list isolated vertices in a vertex table (--nodes)", strings.Join(row.Cells, ","))
	case c.header != nil && len(row.Cells) > max(len(c.header), c.value+1):
		err = tooManyCells(t, *row, len(c.header))
	}
	return from, to, err
}

// repeatsHeader recognises the header of a second file that was joined to the first.
func (c *pairColumns) repeatsHeader(row *table.Row) bool {
	return max(c.from, c.to) < len(c.header) && row.Cell(c.from) == c.header[c.from] && row.Cell(c.to) == c.header[c.to] && !isDigits(c.header[c.from])
}

// chooseValue settles on the only other column, or the only other one of numbers.
func (c *pairColumns) chooseValue(t *table.Reader) error {
	others, names := c.unused(t)
	if len(others) > 1 {
		others = slices.DeleteFunc(others, func(column int) bool { return !mostlyNumbers(t.Head, column) })
	}
	switch {
	case len(names) == 0:
		return t.Errorf(t.Head[0], "the pair has no value; each row needs the columns source, target and value")
	case len(others) != 1:
		return t.Errorf(t.Head[0], "cannot tell which of the columns %s has the values; name it \"value\" in the header", words.List(names))
	}
	c.value = others[0]
	return nil
}

func tooManyCells(t *table.Reader, row table.Row, width int) error {
	return t.Errorf(row, "the row %q has %d cells, and the header %d; quote any cell that holds the separator",
		strings.Join(row.Cells, ","), len(row.Cells), width)
}
