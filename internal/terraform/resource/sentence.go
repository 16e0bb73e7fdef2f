package resource

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
)

// pieces yields the words of a template, each with the name in the braces that follow. The last has noPlaceholder.
func pieces(template string) iter.Seq2[string, string] {
	return func(yield func(words, placeholder string) bool) {
		for _, piece := range strings.Split(template+"{"+noPlaceholder, "}") {
			words, placeholder, _ := strings.Cut(piece, "{")
			if !yield(words, placeholder) {
				return
			}
		}
	}
}

const noPlaceholder = "-"

// hashed comes before the name of an attribute of which an id has only a hash.
const hashed = "sha256 of "

// placeholdersIn returns the attributes that a template names.
func placeholdersIn(template string) (attributes names) {
	for _, name := range pieces(template) {
		if !slices.Contains([]string{noPlaceholder, "s", "@", "#"}, name) {
			attributes += names(" " + strings.TrimPrefix(name, hashed))
		}
	}
	return attributes
}

func spaced(name string) string { return strings.ReplaceAll(name, "_", " ") }

// filler has what the placeholders of a rule's templates stand for.
type filler struct {
	values Value
	// repository is the attribute that names one.
	repository string
	difference
}

func (f filler) sentence(template string) (says []Phrase) {
	add := func(p Phrase) {
		if last := len(says) - 1; last >= 0 && says[last].Words != "" && p.Words != "" {
			says[last].Words += p.Words
		} else if p != (Phrase{}) {
			says = append(says, p)
		}
	}
	for words, placeholder := range pieces(template) {
		add(Phrase{Words: words})
		add(f.phrase(placeholder))
	}
	return says
}

func (f filler) phrase(placeholder string) Phrase {
	switch placeholder {
	case noPlaceholder:
		return Phrase{}
	case "":
		return f.shown(f.term)
	case "was":
		return f.shown(f.was)
	case "s":
		if f.term.Text == "1" && !f.term.Sensitive {
			return Phrase{}
		}
		return Phrase{Words: "s"}
	case "@":
		return Phrase{Repository: f.term.ByName()}
	case "#":
		return Phrase{Repository: f.term.ByIDOrName()}
	case f.repository:
		return Phrase{Repository: f.values.Get(placeholder).ByName()}
	}
	return Phrase{Name: f.values.Get(placeholder).ByName()}
}

func (f filler) shown(v Value) Phrase {
	if f.isPlain && !v.Sensitive && v.Text != "" {
		return Phrase{Words: v.Text}
	}
	name := v.ByName()
	name.Unknown = v.Text == "" && v.HasUnknown()
	return Phrase{Name: name}
}

// id fills in an item's id. path is the attribute that {} is of. An id that needs an unknown value names its attribute.
// A block's name is followed by what it holds afterwards, so that approving one change approves no greater one.
func (f filler) id(template, path string) (id Ref, unknown []string) {
	for words, placeholder := range pieces(template) {
		placeholder, isHashed := strings.CutPrefix(placeholder, hashed)
		v := f.values.Get(placeholder)
		if isHashed && !v.HasUnknown() {
			v = Value{Text: fmt.Sprintf("%.16x", sha256.Sum256([]byte(v.Text)))}
		}
		if placeholder == "" {
			v = f.term
		}
		if v.HasUnknown() {
			attribute := cmp.Or(placeholder, path)
			return Ref{Name: unknownItem + ":" + attribute}, []string{attribute}
		}
		id.Name += words + v.Text + v.Planned
		id.Sensitive = id.Sensitive || v.SensitiveTexts() != nil || f.heir.SensitiveTexts() != nil
		if v.Exists() && f.isGone {
			v = f.heir
		}
		if v.Exists() {
			id.Name += "="
		}
		id.Name += strings.Join(slices.DeleteFunc(v.texts(), func(text string) bool { return text == v.Text }), ",")
	}
	return id, nil
}

// texts returns every text that a list or a block holds, in the order of the attributes' names.
func (v Value) texts() (all []string) {
	parts := slices.Clone(v.Elements)
	for _, name := range slices.Sorted(maps.Keys(v.Attributes)) {
		if v.Attributes[name].canonical() != "" {
			parts = append(parts, v.Attributes[name])
		}
	}
	for _, part := range parts {
		if text := part.Text + part.Planned; text != "" {
			all = append(all, text)
		}
		all = append(all, part.texts()...)
	}
	return all
}
