package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/source"
	"github.com/gibbsnet/gibbs/internal/table"
	"github.com/gibbsnet/gibbs/internal/words"
)

// way is what a row says of its edge's direction.
type way int

const (
	anyWay way = iota + 1
	oneWay
	bothWays
)

var (
	// arrows stand between the ends, as in "a -> b" and in Cytoscape's SIF.
	arrows = map[string]way{
		"->": oneWay, "-->": oneWay, "=>": oneWay, "→": oneWay, ">": oneWay, "<->": bothWays, "↔": bothWays, "--": bothWays,
		"-": anyWay, "–": anyWay, "pp": anyWay, "pd": anyWay,
	}
	// edgeTypes are Gephi's.
	edgeTypes = map[string]way{"directed": oneWay, "undirected": bothWays, "mutual": bothWays, "": anyWay}
)

func allLinks(rows []table.Row, column int, known map[string]way) bool {
	return !slices.ContainsFunc(rows, func(row table.Row) bool { return known[strings.ToLower(row.Cell(column))] == 0 })
}

func wayOf(cell string) way {
	cell = strings.ToLower(cell)
	return cmp.Or(edgeTypes[cell], arrows[cell])
}

// edgeList is the state of reading one.
type edgeList struct {
	*reading
	t        *table.Reader
	columns  pairColumns
	ids      *idCheck
	width    int // of the first row
	inCell   *regexp.Regexp
	directed bool

	edges, headers, doubled, unweighted, missing, firstMissing int
	// An unknown header above text ids cannot be told from an edge, unless its words come again.
	firstFrom, firstTo string
	rowsWithThem       int
}

func (r *reading) readEdgeList(t *table.Reader) error {
	var isVertex func(string) bool
	if r.table != nil {
		isVertex = r.table.mentions
	}
	counts := takeCounts(t, r.Options)
	columns, err := findPairColumns(t, r.Options, isVertex)
	if err != nil {
		return err
	}
	l := r.newEdgeList(t, columns)
	for row := range t.Rows() {
		if err := l.addRow(&row); err != nil {
			return err
		}
	}
	if err := t.Err(); err != nil {
		return err
	}
	if counts != nil && !r.acceptCounts(*counts, l.edges, l.width) {
		if err := l.addRow(counts); err != nil {
			return err
		}
	}
	r.notes = slices.Concat(r.notes, l.describe())
	if r.readComments(t.Comments, l.edges); l.directed {
		r.kind = graph.Directed
	}
	if l.edges == 0 && r.table == nil && r.listed == nil {
		return fmt.Errorf("%s has a header and no edges; add a row for each edge, or list the vertices with --nodes", r.name)
	}
	return nil
}

func (r *reading) newEdgeList(t *table.Reader, c pairColumns) *edgeList {
	verbatim := r.MatchIDs == "exact" || slices.Contains(t.Comments, verbatimComment)
	l := &edgeList{reading: r, t: t, columns: c, ids: newIDCheck(t.Head, c, verbatim, r.MatchIDs == "loose")}
	l.inCell = regexp.MustCompile(`['"]` + regexp.QuoteMeta(strings.ToValidUTF8(cmp.Or(r.Weight, "weight"), "")) + `['"]: *(?:np\.\w+\()?([^,)}]+)`)
	if r.typedIDs = !verbatim; len(t.Head) == 0 {
		return l
	}
	first := t.Head[0]
	if l.width = len(first.Cells); c.header == nil && r.Header == nil && r.table == nil && len(t.Head) > 2 && !table.IsNumber(first.Cell(c.from)) {
		l.firstFrom, l.firstTo = first.Cell(c.from), first.Cell(c.to)
	}
	if l.directed = r.Kind != nil && *r.Kind == graph.Directed; r.Kind == nil && c.link >= 0 {
		if l.directed = slices.ContainsFunc(t.Head, func(row table.Row) bool { return wayOf(row.Cell(c.link)) == oneWay }); l.directed {
			r.notes = append(r.notes, "read as directed, as its rows say")
		}
	}
	return l
}

func (l *edgeList) addRow(row *table.Row) error {
	t, c := l.t, &l.columns
	if c.repeatsHeader(row) && !l.ids.verbatim {
		l.headers++
		return nil
	}
	from, to, err := c.ends(t, row)
	if err != nil {
		return err
	}
	if l.ids.suspects(from) || l.ids.suspects(to) {
		if from, to, err = l.ids.settle(from, to); err != nil {
			return t.Errorf(*row, "%w", err)
		}
	}
	if l.ids.spellings != nil {
		from, to = l.ids.respell(from), l.ids.respell(to)
	}
	// With no header, uneven rows are the only sign of an id that was cut in two.
	if cells := len(row.Cells); cells != l.width && c.header == nil && l.Columns == nil && l.Weight == "" && (c.value < 0 || cells > max(l.width, c.value+1)) {
		return t.Errorf(*row, "the row %q has %d cells, and the first row %d; quote any id that holds the separator, or choose the ends with --columns",
			strings.Join(row.Cells, ","), cells, l.width)
	}
	weight := 1.0
	if c.value >= 0 {
		if weight, err = l.weight(row); err != nil {
			return t.Errorf(*row, "the weight %w, or leave the weights out with --weight none", err)
		}
	}
	if l.firstFrom != "" && (from == l.firstFrom || from == l.firstTo || to == l.firstFrom || to == l.firstTo) {
		l.rowsWithThem++
	}
	l.edges++
	if l.builder.AddWeightedEdge(from, to, weight); c.link < 0 {
		return nil
	}
	switch way := wayOf(row.Cell(c.link)); {
	case way == 0:
		return t.Errorf(*row, "%q is no direction; write it as in the rows above, or choose the ends with --columns", row.Cell(c.link))
	case way == oneWay && !l.directed && l.Kind == nil:
		return t.Errorf(*row, "this edge is directed, and the first ones are not; give --directed or --undirected")
	case way == bothWays && l.directed && from != to:
		l.builder.AddWeightedEdge(to, from, weight)
		l.doubled++
	}
	return nil
}

// weight gives NaN for a missing one. Without a header, a row may simply leave its weight of 1 out.
func (l *edgeList) weight(row *table.Row) (float64, error) {
	cell := row.Cell(l.columns.value)
	if strings.HasPrefix(cell, "{") {
		match := l.inCell.FindStringSubmatch(cell)
		if match == nil && l.Weight != "" {
			l.unweighted++
		}
		if match == nil {
			return 1, nil
		}
		cell = match[1]
	}
	switch {
	case cell == "" && l.columns.header == nil:
		l.unweighted++
		return 1, nil
	case table.Missing(cell):
		l.missing, l.firstMissing = l.missing+1, cmp.Or(l.firstMissing, row.Line)
		return math.NaN(), nil
	}
	x, err := l.t.Number(cell)
	if err != nil && !errors.Is(err, table.ErrAmbiguous) {
		err = fmt.Errorf("%w; correct it", err)
	}
	return x, err
}

func (l *edgeList) describe() []string {
	c, notes := l.columns, l.columns.notes
	if l.Columns == nil && l.Weight == "" {
		if c.value >= 0 && c.header != nil && !strings.HasPrefix(table.PlainName(c.header[c.value]), "weight") {
			notes = append(notes, fmt.Sprintf("took column %s for the weight (--weight can name another, or none)", c.header[c.value]))
		}
		if _, names := c.unused(l.t); names != nil {
			notes = append(notes, fmt.Sprintf("did not use column %s (--weight can name a weight)", source.Excerpt(words.List(names))))
		}
	}
	if l.rowsWithThem == 1 {
		notes = append(notes, fmt.Sprintf("took %q for an edge (if it is a header, use --header)", source.Excerpt(l.firstFrom+","+l.firstTo)))
	}
	return slices.Concat(notes, l.t.Guesses(), l.ids.notes(), []string{
		words.Counted(l.headers, "row", "skipped %s repeating the header"),
		words.Counted(l.unweighted, "row", "gave weight 1 to %s with none"),
		words.Counted(l.missing, "row", fmt.Sprintf("found no weight in %%s, the first on line %d", l.firstMissing)),
		words.Counted(l.doubled, "undirected edge", "took %s to go both ways"),
	})
}
