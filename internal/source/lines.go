package source

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/gibbsnet/gibbs/internal/limit"
)

const chunkSize = 1 << 18

// Lines cuts a source at LF, CRLF or CR. It converts a chunk at a time to a string, so that
// a line costs no allocation. Clone what is kept of one.
type Lines struct {
	Number int // of the line last returned

	source  *Source
	buffer  []byte
	partial []byte // read, but after the last line end
	text    string // whole lines, each ending in LF
	longest float64
	err     error
}

// Lines reads the rest of the source.
func (s *Source) Lines() *Lines {
	return &Lines{source: s, buffer: make([]byte, min(chunkSize, 4*len(s.Head)+64)), longest: limit.Line.Value()}
}

// Next returns a line without its end, or false; then check Err.
func (l *Lines) Next() (string, bool) {
	if l.text == "" && l.Ahead() == "" {
		return "", false
	}
	end := strings.IndexByte(l.text, '\n')
	if float64(end) > l.longest {
		l.refuse(end)
		return "", false
	}
	line := l.text[:end]
	l.text = l.text[end+1:]
	l.Number++
	return line, true
}

func (l *Lines) refuse(length int) {
	l.text, l.partial, l.err = "", nil, l.source.Errorf(l.Number+1, "%w", limit.Line.Check(float64(length), "the line has %s or more"))
}

// Ahead returns some of the lines to come, each ending in LF.
func (l *Lines) Ahead() string {
	if l.text != "" {
		return l.text
	}
	for l.text == "" && l.err == nil {
		l.fill()
	}
	l.text = unifyEnds(l.text)
	return l.text
}

func (l *Lines) fill() {
	n := 0
	for n < len(l.buffer) && l.err == nil {
		var more int
		more, l.err = l.source.Read(l.buffer[n:])
		n += more
	}
	chunk := l.buffer[:n]
	// A CR at the very end waits, since its LF may be in the next chunk.
	switch end := bytes.LastIndexAny(bytes.TrimRight(chunk, "\r"), "\r\n") + 1; {
	case errors.Is(l.err, io.EOF) && len(l.partial)+n > 0:
		l.text, l.partial = string(l.partial)+string(chunk)+"\n", nil
	case errors.Is(l.err, io.EOF):
	case l.err != nil:
		l.err = l.source.Unreadable(l.err)
	case end > 0:
		l.text = string(l.partial) + string(chunk[:end])
		l.partial = append(l.partial[:0], chunk[end:]...)
	case float64(len(l.partial)+n) > l.longest:
		l.refuse(len(l.partial) + n)
	default:
		l.partial = append(l.partial, chunk...)
	}
}

// unifyEnds also takes the CR CR LF of a file that was converted twice for one end.
func unifyEnds(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r\n", "\n"), "\r", "\n")
}

// Err returns the fault that ended the lines, if any.
func (l *Lines) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}
