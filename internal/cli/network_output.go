package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/words"
)

// networkOutput says where networks are written, and in which format.
type networkOutput struct {
	path, formatName string

	format    graphio.Format
	extension string
	oneFile   bool // the path's extension is that of a format, so it is no folder
	// shared says that the folder may have draws of this same run, from another shard or from before a kill.
	shared bool
}

func (o *networkOutput) register(set *pflag.FlagSet, usage string) {
	set.StringVarP(&o.path, "output", "o", "", usage)
	set.StringVar(&o.formatName, "output-format", "", "write networks as `FORMAT`: csv, graphml, gml, pajek or mtx (default: by the extension, or csv)")
}

// settle chooses the format, before any long work.
func (o *networkOutput) settle() (err error) {
	extension := strings.ToLower(filepath.Ext(o.path))
	if info, err := os.Stat(o.path); err == nil && info.IsDir() {
		extension = ""
	}
	if slices.Contains([]string{".gz", ".zst", ".bz2", ".zip"}, extension) {
		return usagef("cannot write %s, since gibbs does not compress; leave out %s, and compress the file afterwards", o.path, extension)
	}
	implied, unknown := graphio.ParseFormat(extension)
	if o.format, o.oneFile = cmp.Or(implied, graphio.EdgeList), unknown == nil; extension == ".txt" {
		o.format = graphio.EdgeList
	}
	if o.formatName != "" {
		if o.format, err = graphio.ParseFormat(o.formatName); err != nil {
			o.format = graphio.Format(o.formatName)
		}
	}
	if o.extension, err = o.format.Extension(); err != nil && o.formatName == "" {
		return usagef("cannot write a file that ends in %s; use .csv, .graphml, .gml, .net or .mtx", extension)
	} else if err != nil {
		return usagef("--output-format: %w", err)
	}
	return nil
}

// checkDraws refuses a place that cannot take so many.
func (a *app) checkDraws(o *networkOutput, draws int) error {
	switch err := o.settle(); {
	case err != nil || a.parts != nil || (o.shared && !o.oneFile):
		return err
	case !o.oneFile:
		return checkDrawFolder(o.path)
	case draws > 1:
		return usagef("%s can hold one draw; for %d, name a folder, and any format with --output-format", o.path, draws)
	}
	return a.files.check(o.path)
}

// numbered returns the path in the folder of one file of many.
func (o *networkOutput) numbered(stem string, number, of int, extension string) string {
	return filepath.Join(o.path, fmt.Sprintf("%s-%0*d%s", stem, max(4, len(strconv.Itoa(of))), number, extension))
}

// saveDraw returns the path that it wrote, or with no graph the one that an earlier run wrote. It makes
// the folder only now, so that a refusal leaves none.
func (a *app) saveDraw(o *networkOutput, g *graph.Graph, number, of int, first bool) (string, error) {
	path := o.path
	if !o.oneFile {
		path = o.numbered("draw", number, of, o.extension)
	}
	if a.parts != nil {
		return path, nil
	} else if g == nil {
		if _, err := os.Stat(path); err != nil {
			return "", fmt.Errorf("%s was written before the checkpoint, and is gone; put it back, or remove the checkpoint to start anew", path)
		}
		return path, nil
	}
	if first && !o.oneFile {
		if err := os.MkdirAll(o.path, 0o777); err != nil {
			return "", fmt.Errorf("%w; the draws need a folder", err)
		}
		// Another run may have put some there by now.
		if err := checkDrawFolder(o.path); err != nil && !o.shared {
			return "", err
		}
	}
	if o.shared && !o.oneFile {
		if older, err := os.ReadFile(path); err == nil {
			return path, o.checkSame(path, older, g)
		}
	}
	return path, a.files.write(path, func(w io.Writer) error { return o.write(w, g) })
}

// checkSame lets a file stand if it is this very draw.
func (o *networkOutput) checkSame(path string, older []byte, g *graph.Graph) error {
	var text bytes.Buffer
	if err := o.write(&text, g); err != nil || bytes.Equal(text.Bytes(), older) {
		return err
	}
	return fmt.Errorf("%s is a draw of another run; remove that run's draws, or choose another folder", path)
}

// write takes a byte for each vertex, to find those that have no edge.
func (o *networkOutput) write(w io.Writer, g *graph.Graph) error {
	if err := limit.Job(float64(g.Len()), "a file of "+words.Count(g.Len(), "vertex|vertices"), "measure the draws with --observe"); err != nil {
		return err
	}
	return graphio.Write(w, g, o.format)
}
