package accept

import (
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

const id = "3f9c2a71d0b84e65"

// now is late on 10 January in UTC, and on 11 January where the machine stands.
var now = time.Date(2030, 1, 11, 8, 59, 0, 0, time.FixedZone("", 9*60*60))

func TestLinesThatCount(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(id + " 2030-01-12\r\n")
	if err != nil {
		t.Fatal(err)
	}
	accepted := Status{Accepted: true, LastDay: "2030-01-12"}
	for _, test := range []struct {
		name, file string
		want       Status
	}{
		{name: "empty"},
		{name: "commented out", file: "# " + id + " 2030-01-12"},
		{name: "only in a comment", file: "0000000000000000 2030-01-12 # " + id + " 2030-01-12"},
		{name: "plain", file: "# Approved\n\n" + id + " 2030-01-12 # why\n", want: accepted},
		{name: "its last day", file: id + " 2030-01-10", want: Status{Accepted: true, LastDay: "2030-01-10"}},
		{name: "run out", file: id + " 2030-01-09", want: Status{LastDay: "2030-01-09"}},
		{name: "30 days ahead", file: id + " 2030-02-09", want: Status{Accepted: true, LastDay: "2030-02-09"}},
		{name: "renewed below", file: id + " 2029-01-01\n" + id + " 2030-01-12", want: accepted},
		{name: "renewed above", file: id + " 2030-01-12\n" + id + " 2029-01-01", want: accepted},
		{name: "capitals and spaces", file: "  " + strings.ToUpper(id) + "\t\u00a02030-01-12#why", want: accepted},
		{name: "byte-order marks", file: "\ufeff# a\r\n\ufeff" + id + " 2030-01-12\r\n", want: accepted},
		{name: "carriage returns", file: "# a\r" + id + " 2030-01-12\r", want: accepted},
		{name: "UTF-16", file: utf16, want: accepted},
		{name: "a comment in Latin-1", file: id + " 2030-01-12 # Jos\xe9", want: accepted},
	} {
		t.Run(test.name, func(t *testing.T) {
			list := NewList(now)
			if err := list.Add([]byte(test.file)); err != nil {
				t.Fatal(err)
			}
			if got := list.Status(id); got != test.want {
				t.Errorf("got %+v, want %+v", got, test.want)
			}
		})
	}
}

func TestMalformedLines(t *testing.T) {
	for line, want := range map[string]string{
		"approved by ana":       `"approved" is not a finding's id`,
		id[1:] + " 2030-01-12":  "16 hexadecimal digits",
		id + "0 2030-01-12":     "16 hexadecimal digits",
		id + " # for ever":      "has no last day. Write one after it, such as 2030-01-24",
		id + " 01/02/2030":      "Write it as YYYY-MM-DD",
		id + " 2030-02-30":      "is not a date",
		id + " 2030-02-10":      "more than 30 days ahead. Write 2030-02-09 or an earlier day",
		id + " 2030-01-12 why":  `"why" follows the date`,
		"#\x00 \x00a\x00":       "Save the file as UTF-8",
		"# tidy up\r" + id:      "a carriage return inside",
		"<<<<<<< HEAD":          "is not a finding's id",
		"\x1b[2J 2030-01-12 # ": `"\x1b[2J"`,
	} {
		err := NewList(now).Add([]byte("# Approved\r\n\r\n" + line))
		if err == nil || !strings.HasPrefix(err.Error(), "line 3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q on line 3", line, err, want)
		}
	}
}

func TestAPrintedLineAcceptsItsFindingAndNoOther(t *testing.T) {
	const other = "0123456789abcdef"
	list := NewList(now)
	line := list.Line(id, "a role\n"+other+" 2030-01-12")
	if err := list.Add([]byte(line)); err != nil {
		t.Fatal(err)
	}
	if got := list.Status(id); got != (Status{Accepted: true, LastDay: "2030-01-24"}) {
		t.Errorf("%q gives %+v", line, got)
	}
	if list.Status(other).Accepted {
		t.Errorf("%q accepts what its comment names", line)
	}
}

func TestAListIsEmptyUntilItHasALine(t *testing.T) {
	for _, test := range []struct {
		name, file string
		isEmpty    bool
	}{
		{name: "a comment is no line", file: "# Approved\n", isEmpty: true},
		{name: "a line that counts", file: id + " 2030-01-12"},
		{name: "a line that has run out", file: id + " 2030-01-09"},
	} {
		t.Run(test.name, func(t *testing.T) {
			list := NewList(now)
			if err := list.Add([]byte(test.file)); err != nil {
				t.Fatal(err)
			}
			if got := list.IsEmpty(); got != test.isEmpty {
				t.Errorf("the list is empty: %t", got)
			}
		})
	}
}

func TestAFindingWithoutALineIsNotAccepted(t *testing.T) {
	for name, list := range map[string]*List{"nil": nil, "new": NewList(now)} {
		if got := list.Status(id); got != (Status{}) || !list.IsEmpty() {
			t.Errorf("a %s list gives %+v, and is empty: %t", name, got, list.IsEmpty())
		}
	}
}
