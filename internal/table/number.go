package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimalComma    = regexp.MustCompile(`^[-+]?(\d*|\d{1,3}(\.\d{3})+),\d+([eE][-+]?\d+)?$`)
	thousandsCommas = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
)

// ErrAmbiguous marks a number that has two readings.
var ErrAmbiguous = errors.New("could have a decimal comma or a thousands separator")

// Missing reports whether a cell holds no value.
func Missing(cell string) bool {
	switch cell {
	case "", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "<NA>", "NULL", "null":
		return true
	}
	return false
}

// IsNumber reports whether a cell reads as a number under some convention.
func IsNumber(cell string) bool {
	_, err := parseNumber(cell, true)
	return err == nil
}

// Number reads a cell as a finite number, with a decimal point or comma. A
// semicolon between the cells settles that 1,234 has a decimal comma.
func (r *Reader) Number(cell string) (float64, error) {
	return parseNumber(cell, r.separator == ';')
}

func parseNumber(cell string, preferDecimalComma bool) (float64, error) {
	plain := strings.Replace(cell, "−", "-", 1)
	if strings.Contains(plain, ",") {
		decimal, thousands := decimalComma.MatchString(plain), thousandsCommas.MatchString(plain)
		switch {
		case decimal && thousands && !preferDecimalComma:
			return 0, fmt.Errorf("%q %w; write numbers as 1.234 or 1234", cell, ErrAmbiguous)
		case decimal:
			plain = strings.Replace(strings.ReplaceAll(plain, ".", ""), ",", ".", 1)
		case thousands:
			plain = strings.ReplaceAll(plain, ",", "")
		}
	}
	x, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsInf(x, 0) || math.IsNaN(x) || strings.ContainsAny(plain, "xX_") {
		return 0, fmt.Errorf("%q is not a finite number", cell)
	}
	return x, nil
}
