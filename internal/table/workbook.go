package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/source"
)

// Workbook is an xlsx file, held in memory.
type Workbook struct {
	Sheets []string // those that are not hidden
	Hidden []string

	name string
	file *excelize.File
}

// IsWorkbook reports whether a file is a zip archive, as xlsx is.
func IsWorkbook(s *source.Source) bool { return strings.HasPrefix(s.Head, "PK\x03\x04") }

// OpenWorkbook reads the rest of a source.
func OpenWorkbook(s *source.Source) (*Workbook, error) {
	b := &Workbook{name: s.Name}
	data, err := io.ReadAll(s)
	if err != nil {
		return nil, s.Unreadable(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, s.Unreadable(err)
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), "workbook.xml") }) {
		return nil, fmt.Errorf("%s is a zip archive, and not an xlsx workbook; unpack it, or if it is a spreadsheet, save it as xlsx or CSV", s.Name)
	}
	var size float64 // Package zip holds each part to the size that it declares.
	for _, f := range archive.File {
		size += float64(f.UncompressedSize64)
	}
	if err = source.CheckGrowth(float64(len(data)), size); err == nil {
		err = limit.Memory.Check(6*size, "reading it needs about %s of memory")
	}
	if err == nil {
		err = guarded(func() (err error) {
			// With these sizes, nothing goes to a temporary file.
			b.file, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: math.MaxInt64, UnzipXMLSizeLimit: math.MaxInt64})
			if err != nil {
				return err
			}
			for _, name := range b.file.GetSheetList() {
				if visible, _ := b.file.GetSheetVisible(name); visible {
					b.Sheets = append(b.Sheets, name)
				} else {
					b.Hidden = append(b.Hidden, name)
				}
			}
			return nil
		})
	}
	if err != nil {
		return nil, s.Unreadable(err)
	}
	return b, nil
}

// guarded turns the panics that a damaged workbook can cause in its parser into errors.
func guarded(parse func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the workbook is damaged")
		}
	}()
	return parse()
}

// Open starts to read a sheet. Numbers come as they are stored, however they are shown.
func (b *Workbook) Open(sheet string, options Options) (*Reader, error) {
	s := &source.Source{Name: fmt.Sprintf("%s, sheet %q", b.name, sheet)}
	var stored, shown *excelize.Rows
	err := guarded(func() (err error) {
		if stored, err = b.file.Rows(sheet); err == nil && options.TruthWords {
			shown, err = b.file.Rows(sheet)
		}
		return err
	})
	if err != nil {
		return nil, s.Unreadable(err)
	}
	line, cells, room := 0, 0.0, limit.Memory.Value()
	r := &Reader{Options: options, Source: s, separator: ','}
	r.sheet = func() (row Row, err error) {
		err = guarded(func() (err error) {
			for len(row.Cells) == 0 && err == nil && stored.Next() {
				line++
				row.Line = line
				if row.Cells, err = stored.Columns(excelize.Options{RawCellValue: true}); shown != nil && shown.Next() {
					restoreTruths(row.Cells, shown)
				}
				// One cell far to the right stands for thousands.
				if cells += float64(len(row.Cells)); 16*cells > room {
					return limit.Memory.Check(16*cells, "its cells need over %s of memory")
				}
			}
			return errors.Join(err, stored.Error())
		})
		return row, err
	}
	return r, r.readHead()
}

func restoreTruths(cells []string, shown *excelize.Rows) {
	texts, _ := shown.Columns() // The stored values had any fault too.
	for k, text := range texts[:min(len(texts), len(cells))] {
		if text == "TRUE" || text == "FALSE" {
			cells[k] = text
		}
	}
}

func (r *Reader) nextInSheet(row *Row) bool {
	for {
		var err error
		if *row, err = r.sheet(); err != nil {
			r.err = r.Source.Unreadable(err)
		}
		if err != nil || len(row.Cells) == 0 {
			return false
		}
		for k, cell := range row.Cells {
			if cell = r.Source.Text(cell); !r.KeepQuotedSpace {
				cell = strings.TrimSpace(cell)
			}
			row.Cells[k] = unprotect(cell)
		}
		row.Blanks = excelize.MaxColumns
		if row.Cells, _ = trimEnd(row.Cells); len(row.Cells) == 1 && isComment(row.Cells[0]) {
			r.Comments = append(r.Comments, strings.TrimLeft(row.Cells[0], " #%"))
		} else if len(row.Cells) > 0 {
			return true
		}
	}
}
