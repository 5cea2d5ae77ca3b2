package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const chunkSize = 1 << 18

// decode undoes a byte-order mark and UTF-16. Without a mark, UTF-16 shows by
// the zero byte beside each ASCII character.
func decode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // A read error comes again with the first row.
	utf16 := func(order unicode.Endianness) io.Reader {
		return transform.NewReader(buffered, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		_, _ = buffered.Discard(3)
	case len(head) < 4:
	case bytes.HasPrefix(head, []byte("\xff\xfe")), head[1] == 0 && head[3] == 0:
		return utf16(unicode.LittleEndian)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), head[0] == 0 && head[2] == 0:
		return utf16(unicode.BigEndian)
	}
	return buffered
}

// lines cuts a stream at LF, CRLF or CR. It converts a chunk at a time to a
// string, so that a line costs no allocation.
type lines struct {
	source  io.Reader
	buffer  []byte
	partial []byte // read, but after the last line end
	text    string // whole lines, each ending in LF
	number  int    // of the line last returned
	err     error
}

func (l *lines) next() (string, bool) {
	if l.text == "" && !l.fill() {
		return "", false
	}
	end := strings.IndexByte(l.text, '\n')
	line := l.text[:end]
	l.text = l.text[end+1:]
	l.number++
	return line, true
}

func (l *lines) fill() bool {
	if l.buffer == nil {
		l.buffer = make([]byte, chunkSize)
	}
	for l.text == "" && l.err == nil {
		n := 0
		for n < len(l.buffer) && l.err == nil {
			var more int
			more, l.err = l.source.Read(l.buffer[n:])
			n += more
		}
		l.partial = append(l.partial, l.buffer[:n]...)
		if errors.Is(l.err, io.EOF) {
			if len(l.partial) > 0 {
				l.text, l.partial = string(l.partial)+"\n", nil
			}
		} else if end := bytes.LastIndexAny(bytes.TrimRight(l.buffer[:n], "\r"), "\r\n"); end >= 0 {
			// A CR at the very end waits, since its LF may be in the next chunk.
			end += len(l.partial) - n + 1
			l.text = string(l.partial[:end])
			l.partial = append(l.partial[:0], l.partial[end:]...)
		}
	}
	for strings.Contains(l.text, "\r\n") {
		l.text = strings.ReplaceAll(l.text, "\r\n", "\n")
	}
	l.text = strings.ReplaceAll(l.text, "\r", "\n")
	return l.text != ""
}

func (l *lines) failure() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}
