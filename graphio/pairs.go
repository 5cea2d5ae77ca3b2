package graphio

import (
	"fmt"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/table"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Pair is two vertices, by id, and a number that belongs to them.
type Pair struct {
	Source, Target string
	Value          float64
}

// ReadPairs reads pairs of vertices of g: the rows of an edge list, the cells of a matrix that are
// not 0, or the edges of a network in another format. With values, each row of a list must have a
// number beside its two ids. Of the options, only Decimal and MatchIDs apply.
func ReadPairs(path string, g *graph.Graph, values bool, options Options) (pairs []Pair, notes []string, err error) {
	options = Options{Decimal: options.Decimal, MatchIDs: options.MatchIDs}
	if err := options.check(); err != nil {
		return nil, nil, err
	}
	s, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	p := &pairReading{g: g, values: values, loose: options.MatchIDs == "loose"}
	if detect(s) != Table {
		network, notes, err := read(s, options)
		if err == nil {
			err = p.addEdges(network, path)
		}
		return p.pairs, notes, err
	}
	defer s.Close()
	choose := func(book *table.Workbook) (string, error) {
		return listSheets(book, path).choose("", "", nil, networkSheet)
	}
	err = withTable(s, options.forTable(), choose, func(t *table.Reader) error {
		read, l := p.readList, findLayout(t, nil)
		if shape, _ := l.shape(); shape == matrixShape || (shape == eitherShape && l.survey().width > 3) {
			read = func(t *table.Reader) error { return p.readMatrix(t, l) }
		}
		err := read(t)
		notes = oneNote(t.Source.Name, append(p.notes, t.Guesses()...))
		return err
	})
	return p.pairs, notes, err
}

type pairReading struct {
	g             *graph.Graph
	values, loose bool
	byLooseID     map[string]int
	pairs         []Pair
	notes         []string
}

// vertex finds an id as it is, as a whole number, or where that is allowed, loosely.
func (p *pairReading) vertex(id string) (int, bool) {
	v, ok := p.g.Vertex(id)
	if plain, _ := wholeID(id); !ok {
		v, ok = p.g.Vertex(plain)
	}
	if !ok && p.loose {
		return p.nearVertex(id)
	}
	return v, ok
}

func (p *pairReading) nearVertex(id string) (int, bool) {
	if p.byLooseID == nil {
		p.byLooseID = map[string]int{}
		for v, id := range p.g.IDs() {
			p.byLooseID[looseID(id)] = v
		}
	}
	v, ok := p.byLooseID[looseID(id)]
	return v, ok
}

func (p *pairReading) noVertex(id string) error {
	if v, ok := p.nearVertex(id); ok {
		return fmt.Errorf("there is no vertex %q; if it is %q, give --match-ids loose", id, p.g.ID(v))
	}
	return fmt.Errorf("there is no vertex %q; correct the id, or add it to the vertex table", id)
}

func (p *pairReading) add(from, to string, value float64) error {
	var ends [2]string
	for i, id := range [2]string{from, to} {
		v, ok := p.vertex(id)
		if !ok {
			return p.noVertex(id)
		}
		ends[i] = p.g.ID(v)
	}
	if !p.values {
		value = 0
	}
	p.pairs = append(p.pairs, Pair{ends[0], ends[1], value})
	return nil
}

func (p *pairReading) readList(t *table.Reader) error {
	columns, err := findPairColumns(t, Options{}, func(id string) bool { _, ok := p.vertex(id); return ok })
	if err != nil {
		return err
	}
	if len(t.Head) == 0 {
		return fmt.Errorf("%s has a header and no pairs; add a row for each pair", t.Source.Name)
	}
	if p.notes = columns.notes; p.values && columns.value < 0 {
		if err := columns.chooseValue(t); err != nil {
			return err
		}
	}
	if _, others := columns.unused(t); p.values && others != nil && columns.header != nil {
		p.notes = append(p.notes, fmt.Sprintf("took the values from column %s, and not from %s (name one \"weight\" to choose it)", columns.header[columns.value], words.List(others)))
	}
	for row := range t.Rows() {
		from, to, err := columns.ends(t, &row)
		if err != nil {
			return err
		}
		word := strings.ToLower(row.Cell(columns.value))
		value := marks[word]
		if p.values && word != "true" && word != "false" {
			if value, err = t.Number(row.Cell(columns.value)); err != nil {
				return t.Errorf(row, "the value %w; each row needs the columns source, target and value", err)
			}
		}
		if err := p.add(from, to, value); err != nil {
			return t.Errorf(row, "%w", err)
		}
	}
	return t.Err()
}

func (p *pairReading) addEdges(network *graph.Graph, path string) error {
	for k, e := range network.Edges() {
		from, to := network.ID(int(e.From)), network.ID(int(e.To))
		if err := p.add(from, to, network.Weight(k)); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		if p.g.Kind() == graph.Directed && network.Kind() != graph.Directed {
			_ = p.add(to, from, network.Weight(k)) // Both are vertices.
		}
	}
	return nil
}
