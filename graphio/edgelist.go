package graphio

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/table"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Comments that carry what the rows of an edge list cannot. SNAP and KONECT
// state the kind in these ways, and Write follows SNAP.
var (
	directedComment  = regexp.MustCompile(`^(Directed graph\b|asym \w+$)`)
	bipartiteComment = regexp.MustCompile(`^(Bipartite graph\b|bip \w+$)`)
	isolatedComment  = regexp.MustCompile(`^Isolated vertex(?: on side ([12]))?: (".*")$`)
	networkxWeight   = regexp.MustCompile(`['"]weight['"]: *(?:np\.\w+\()?([^,)}]+)`)
)

func readEdgeList(r *reading, source io.Reader) error {
	t, err := table.Open(source, r.name, nil)
	if err != nil {
		return err
	}
	if len(t.Head) == 0 {
		return fmt.Errorf("%s is empty; an edge list has one row for each edge, such as a,b", r.name)
	}
	var isVertex func(string) bool
	if r.table != nil {
		isVertex = r.table.mentions
	}
	columns, err := findPairColumns(t, r.Options, isVertex)
	if err != nil {
		return err
	}
	if _, names := columns.unused(t.Head); names != nil && r.Columns == nil {
		columns.notes = append(columns.notes, fmt.Sprintf("did not use column %s (--columns can name a weight)", words.List(names)))
	}
	// An unknown header above text ids cannot be told from an edge, unless its words come again.
	var firstFrom, firstTo string
	if columns.header == nil && r.Header == nil && r.table == nil && len(t.Head) > 2 && !table.IsNumber(t.Head[0].Cell(columns.from)) {
		firstFrom, firstTo = t.Head[0].Cell(columns.from), t.Head[0].Cell(columns.to)
	}
	rowsWithThem := 0
	for row := range t.Rows() {
		from, to, err := columns.ends(t, row)
		if err != nil {
			return err
		}
		weight := 1.0
		if columns.value >= 0 {
			if weight, err = readWeight(t, row.Cell(columns.value), columns.header != nil); err != nil {
				return t.Errorf(row, "the weight %w; correct it, or leave the weights out with --columns", err)
			}
		} else if columns.header == nil && len(row.Cells) > 2 && r.Columns == nil && len(t.Head[0].Cells) == 2 {
			return t.Errorf(row, "the row %q has more cells than the first; quote any id that holds the separator", strings.Join(row.Cells, ","))
		}
		if firstFrom != "" && (from == firstFrom || from == firstTo || to == firstFrom || to == firstTo) {
			rowsWithThem++
		}
		r.builder.AddWeightedEdge(from, to, weight)
	}
	if rowsWithThem == 1 {
		columns.notes = append(columns.notes, fmt.Sprintf("took %q for an edge (if it is a header, use --header)", firstFrom+","+firstTo))
	}
	r.notes = append(columns.notes, t.Guesses()...)
	r.readComments(t.Comments)
	return t.Err()
}

// readWeight gives NaN for a missing weight. Without a header, a row may simply
// leave its weight of 1 out.
func readWeight(t *table.Reader, cell string, hasHeader bool) (float64, error) {
	if strings.HasPrefix(cell, "{") {
		match := networkxWeight.FindStringSubmatch(cell)
		if match == nil {
			return 1, nil
		}
		cell = match[1]
	}
	switch {
	case cell == "" && !hasHeader:
		return 1, nil
	case table.Missing(cell):
		return math.NaN(), nil
	}
	return t.Number(cell)
}

func (r *reading) readComments(comments []string) {
	for _, comment := range comments {
		if directedComment.MatchString(comment) {
			r.kind = graph.Directed
		} else if bipartiteComment.MatchString(comment) {
			r.kind = graph.Bipartite
		}
	}
	if r.Kind != nil {
		r.kind = *r.Kind
	} else if r.kind != graph.Undirected {
		r.notes = append(r.notes, fmt.Sprintf("read as %s, as its comment says", r.kind))
	}
	for _, comment := range comments {
		match := isolatedComment.FindStringSubmatch(comment)
		if match == nil {
			continue
		}
		if id, err := strconv.Unquote(match[2]); err == nil && match[1] != "" && r.kind == graph.Bipartite {
			r.builder.SetSide(id, int(match[1][0]-'0'))
		} else if err == nil {
			r.builder.AddVertex(id)
		}
	}
}

// Write writes a graph as a CSV edge list. Comments after the last row give its
// kind and its isolated vertices, so that [Read] gets the same graph back. Vertex
// attributes are not written.
func Write(w io.Writer, g *graph.Graph) error {
	out := bufio.NewWriterSize(w, 1<<16)
	line := []byte("source,target")
	if g.Weights() != nil {
		line = append(line, ",weight"...)
	}
	endLine := func() {
		_, _ = out.Write(append(line, '\n')) // Flush reports any failure.
	}
	endLine()
	hasEdge := make([]bool, g.Len())
	for i, e := range g.Edges() {
		hasEdge[e.From], hasEdge[e.To] = true, true
		line = appendCell(append(appendCell(line[:0], g.ID(int(e.From))), ','), g.ID(int(e.To)))
		if g.Weights() != nil {
			line = strconv.AppendFloat(append(line, ','), g.Weight(i), 'f', -1, 64)
		}
		endLine()
	}
	if kind := g.Kind().String(); g.Kind() != graph.Undirected {
		line = fmt.Appendf(line[:0], "# %s%s graph", strings.ToUpper(kind[:1]), kind[1:])
		endLine()
	}
	for v, has := range hasEdge {
		if has {
			continue
		}
		line = append(line[:0], "# Isolated vertex"...)
		if g.Kind() == graph.Bipartite {
			line = fmt.Appendf(line, " on side %d", 1+min(1, v/g.Side1()))
		}
		line = strconv.AppendQuote(append(line, ": "...), g.ID(v))
		endLine()
	}
	return out.Flush()
}

// appendCell quotes whatever a reader could take for a separator or a comment.
func appendCell(line []byte, cell string) []byte {
	if !strings.ContainsAny(cell, "\",;|#%\t\r\n{") {
		return append(line, cell...)
	}
	return append(append(append(line, '"'), strings.ReplaceAll(cell, `"`, `""`)...), '"')
}
