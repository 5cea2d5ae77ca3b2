// Package graphio reads and writes networks as files.
//
// A reader returns notes beside the graph. They say what it guessed, dropped or
// merged, and should be shown to the user.
package graphio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/table"
)

// Options settle what a file leaves open. The zero value reads an ordinary edge list.
type Options struct {
	// Kind overrides what the file says. With neither, the graph is undirected.
	Kind *graph.Kind
	// Nodes is the path of a vertex table, which is joined by id. It must list
	// every vertex, and may add isolated ones.
	Nodes string
	// Columns picks the source, the target and optionally the weight of an edge
	// list, by name or by number from 1.
	Columns []string
	// Header says whether the first row of an edge list names its columns. By
	// default that is guessed.
	Header *bool
}

// reading is the state of one call to Read. A format's reader adds vertices and
// edges to the builder, sets the kind if the file states it, and leaves notes.
type reading struct {
	Options
	name     string
	builder  graph.Builder
	kind     graph.Kind
	notes    []string
	isolated []string     // vertices that the file names beside its edges
	table    *vertexTable // nil without one
}

// A format is recognised by the start of its content. To add one, write its
// read function and list it here; one without is refused by name.
type format struct {
	name  string
	start *regexp.Regexp
	read  func(*reading, io.Reader) error
}

var formats = []format{
	{name: "XML (GraphML or GEXF)", start: regexp.MustCompile(`^\s*<(\?xml|graphml|gexf)`)},
	{name: "GML", start: regexp.MustCompile(`(?m)^\s*graph\s*\[`)},
	{name: "Pajek", start: regexp.MustCompile(`(?im)^\*(vertices|network)\s`)},
	{name: "DOT", start: regexp.MustCompile(`(?im)^\s*(strict\s+)?(di)?graph\b[^\n,;]*\{`)},
	{name: "UCINET DL", start: regexp.MustCompile(`(?i)^\s*dl[\s,]+n[rcm]?\s*=`)},
	{name: "Matrix Market", start: regexp.MustCompile(`^%%MatrixMarket`)},
	{name: "JSON", start: regexp.MustCompile(`^\s*(\{\s*"|\[\s*[{\[])`)},
	{name: "xlsx or zip", start: regexp.MustCompile(`^PK\x03\x04`)},
	{name: "edge list", start: regexp.MustCompile(``), read: readEdgeList},
}

// ReadFile reads the network at a path. The path "example:NAME" gives one of
// [Examples].
func ReadFile(path string, options Options) (*graph.Graph, []string, error) {
	if name, ok := strings.CutPrefix(path, examplePrefix); ok {
		var err error
		if path, options, err = example(name, options); err != nil {
			return nil, nil, err
		}
	}
	file, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	return Read(file, path, options)
}

// Read reads a network from a stream, which may be gzipped. The name is for messages.
func Read(source io.Reader, name string, options Options) (*graph.Graph, []string, error) {
	source, head, err := uncompress(source)
	if err != nil {
		return nil, nil, unreadable(name, err)
	}
	found := formats[slices.IndexFunc(formats, func(f format) bool { return f.start.Match(head) })]
	if found.read == nil {
		return nil, nil, fmt.Errorf("%s is in %s format, which gibbs does not read; export the network as a CSV edge list", name, found.name)
	}
	r := &reading{Options: options, name: name}
	if options.Nodes != "" {
		if r.table, err = readVertexTable(options.Nodes); err != nil {
			return nil, nil, err
		}
	}
	if err := found.read(r, source); err != nil {
		return nil, nil, err
	}
	return r.finish()
}

// ReadVertices reads a vertex table alone, as a graph with no edges.
func ReadVertices(path string, kind graph.Kind) (*graph.Graph, []string, error) {
	vertices, err := readVertexTable(path)
	if err != nil {
		return nil, nil, err
	}
	r := &reading{name: path, kind: kind, table: vertices}
	return r.finish()
}

func (r *reading) finish() (*graph.Graph, []string, error) {
	if r.Kind != nil {
		r.kind = *r.Kind
	}
	var tableNotes []string
	if r.table != nil {
		var err error
		if tableNotes, err = r.table.join(r); err != nil {
			return nil, nil, err
		}
	}
	for _, id := range r.isolated { // After the table, whose order comes first.
		r.builder.AddVertex(id)
	}
	g, cleanup, err := r.builder.Build(r.kind)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", r.name, err)
	}
	bothWays := "merged %s listed in both directions, adding their weights (if direction matters, use --directed)"
	if cleanup.Mirrored {
		bothWays = "counted %s once, since all are listed in both directions"
	}
	r.notes = append(r.notes,
		table.Counted(cleanup.Loops, "loop", "dropped %s"),
		table.Counted(cleanup.Zeros, "edge", "dropped %s of weight 0"),
		table.Counted(cleanup.Repeats, "repeated edge", "merged %s, adding their weights"),
		table.Counted(cleanup.BothWays, "pair", bothWays),
		table.Counted(cleanup.Split, "id", `found %s in both columns, and took each side to have its own numbering: ids now start with "1:" or "2:"`),
	)
	return g, append(oneNote(r.name, r.notes), tableNotes...), nil
}

// oneNote joins all that there is to say of a file.
func oneNote(name string, remarks []string) []string {
	if remarks = slices.DeleteFunc(remarks, func(s string) bool { return s == "" }); len(remarks) == 0 {
		return nil
	}
	return []string{name + ": " + strings.Join(remarks, "; ")}
}

// uncompress returns the content of a stream, and its first bytes.
func uncompress(source io.Reader) (io.Reader, []byte, error) {
	buffered := bufio.NewReader(source)
	head, err := buffered.Peek(2048)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, err
	}
	if !bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		return buffered, bytes.TrimPrefix(head, []byte("\xef\xbb\xbf")), nil
	}
	inner, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, nil, err
	}
	return uncompress(inner)
}

func unreadable(name string, err error) error {
	return fmt.Errorf("reading %s: %w; check that it is a file, and was saved whole", name, err)
}

func open(path string) (io.ReadCloser, error) {
	if name, ok := strings.CutPrefix(path, examplePrefix); ok {
		return exampleFiles.Open("examples/" + name + ".csv")
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; check the path and the current folder", path, fs.ErrNotExist)
	}
	return file, err
}

// withTable calls read on the table at a path.
func withTable(path string, oneColumn func(string) bool, read func(*table.Reader) error) error {
	file, err := open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	source, _, err := uncompress(file)
	if err != nil {
		return unreadable(path, err)
	}
	t, err := table.Open(source, path, oneColumn)
	if err != nil {
		return err
	}
	if len(t.Head) == 0 {
		return fmt.Errorf("%s is empty; check that it was saved whole", path)
	}
	return read(t)
}
