package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"github.com/gibbsnet/gibbs/internal/number"
	"github.com/gibbsnet/gibbs/internal/words"
)

// writeJSON puts each member of the outer object, and each record, on a line.
func writeJSON(out *bufio.Writer, value any, newline string) {
	put := func(s string) { _, _ = out.WriteString(s) }
	sequence := func(open, end string, n int, item func(int)) {
		put(open)
		for i := range n {
			if i > 0 {
				put(",")
			}
			if newline != "" {
				put(newline + "  ")
			} else if i > 0 {
				put(" ")
			}
			item(i)
		}
		if n > 0 {
			put(newline)
		}
		put(end)
	}
	switch v := value.(type) {
	case object:
		sequence("{", "}", len(v), func(i int) {
			writeJSON(out, v[i].key, "")
			put(": ")
			writeJSON(out, v[i].value, strings.Replace(newline, "\n", "\n  ", 1))
		})
	case records:
		record := make(object, len(v.keys))
		sequence("[", "]", v.n, func(i int) {
			for j, cell := range v.row(i) {
				record[j] = member{v.keys[j], cell}
			}
			writeJSON(out, record, "")
		})
	case [][]float64:
		sequence("[", "]", len(v), func(i int) { writeJSON(out, number.Convert[number.Float](v[i]), "") })
	case []float64:
		writeJSON(out, number.Convert[number.Float](v), "")
	case float64:
		text, _ := number.Float(v).MarshalJSON()
		put(string(text))
	default:
		if text := reflect.ValueOf(v); text.Kind() == reflect.String && text.Len() == 0 {
			v = nil // What does not apply is null, be it a number or text.
		}
		encoder := json.NewEncoder(jsonText{out})
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(v) // Strings, integers and lists of them cannot fail.
	}
}

// jsonText takes one value from an encoder. It drops the newline after it, and escapes the
// control codes that JSON would let stand.
type jsonText struct{ out *bufio.Writer }

func (t jsonText) Write(p []byte) (int, error) {
	for _, c := range string(p[:len(p)-1]) {
		if words.IsControl(c) {
			_, _ = fmt.Fprintf(t.out, `\u%04x`, c) // Flush reports any failure.
		} else {
			_, _ = t.out.WriteRune(c)
		}
	}
	return len(p), nil
}
