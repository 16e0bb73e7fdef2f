package report

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func TestLongJSONIsAsTheStandardLibraryWritesItWithControlCharactersEscaped(t *testing.T) {
	type element struct {
		Text  string
		None  []string
		Empty []string
		ByID  map[int]string `json:",omitempty"`
	}
	one := element{Text: "<감사>\u202e\U000e0001", Empty: []string{}, ByID: map[int]string{2: "b", 1: "a"}}
	value := slices.Repeat([]element{one, {}}, 5000)
	standard, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		t.Fatal(err)
	}
	want := strings.ReplaceAll(string(standard), "\u202e\U000e0001", `\u202e\udb40\udc01`) + "\n"
	var got strings.Builder
	if err := WriteJSON(&got, value); err != nil || got.String() != want {
		t.Errorf("got %.300s, %v, want %.300s", got.String(), err, want)
	}
}
