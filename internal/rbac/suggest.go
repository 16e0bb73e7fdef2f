package rbac

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/agext/levenshtein"

	"terraform-provider-ghroles/internal/group"
)

// DidYouMean returns a sentence to append to a message, or nothing without a suggestion.
func DidYouMean(suggestion string) string {
	if suggestion == "" {
		return ""
	}
	return fmt.Sprintf(" Did you mean %q?", suggestion)
}

// SuggestName returns the one of names that text most likely means, or "".
func SuggestName(text string, names []string) string {
	return suggest(text, group.Map(SortedSet(names), func(name string) candidate { return candidate{name: name} }))
}

// Suggest returns the permission that text most likely means in a role of the given kind, or "".
func (c Catalog) Suggest(kind Scope, text string) string {
	var candidates []candidate
	for _, p := range c.All() {
		if kind == Organization || p.Scope == Repository {
			candidates = append(candidates, candidate{name: p.Name, label: p.Label})
		}
	}
	return suggest(text, candidates)
}

// candidate is a name that can be suggested, with the label under which users may know it.
type candidate struct{ name, label string }

func suggest(text string, candidates []candidate) string {
	asked := words(text)
	if len(asked) == 0 {
		return ""
	}
	if name := bySpelling(strings.Join(asked, " "), candidates); name != "" {
		return name
	}
	return bySharedWords(asked, candidates)
}

// bySpelling returns the candidate whose name or label is the fewest typos away: at most two, and fewer for short text.
func bySpelling(asked string, candidates []candidate) string {
	allowedTypos := min(len(asked)/3, 2)
	best := ""
	bestDistance := allowedTypos + 1
	for _, c := range candidates {
		for _, form := range []string{c.name, c.label} {
			if distance := typosBetween(asked, strings.Join(words(form), " ")); distance < bestDistance {
				best = c.name
				bestDistance = distance
			}
		}
	}
	return best
}

// typosBetween counts two letters that change places, as in "amdin", as one typo.
func typosBetween(a, b string) int {
	distance := levenshtein.Distance(a, b, nil)
	if distance == 2 && slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b)))) {
		return 1
	}
	return distance
}

const (
	// misspeltWordMatch is how much a word with one typo counts, where the exact word counts 1.
	misspeltWordMatch = 0.8
	// requiredShare is how much of the weight of the asked words a candidate must match.
	requiredShare = 0.6
)

// bySharedWords returns the candidate that has the most of the asked words.
// Among equals, it is the one with the fewest other words.
func bySharedWords(asked []string, candidates []candidate) string {
	vocabularyOf := func(c candidate) []string { return SortedSet(words(c.name + " " + c.label)) }
	vocabularies := group.Map(candidates, vocabularyOf)
	scores, totalWeight := scoreVocabularies(asked, vocabularies)
	if len(scores) == 0 || slices.Max(scores) < requiredShare*totalWeight {
		return ""
	}
	best := slices.Index(scores, slices.Max(scores))
	for i, score := range scores {
		if score == scores[best] && len(vocabularies[i]) < len(vocabularies[best]) {
			best = i
		}
	}
	return candidates[best].name
}

// scoreVocabularies returns the weight of the asked words that each vocabulary has, and the weight of them all.
// A word weighs more the rarer it is, so that "manage" says less than "environments".
func scoreVocabularies(asked []string, vocabularies [][]string) (scores []float64, totalWeight float64) {
	scores = make([]float64, len(vocabularies))
	for _, word := range asked {
		matches := map[int]float64{}
		for i, vocabulary := range vocabularies {
			if slices.Contains(vocabulary, word) {
				matches[i] = 1
			} else if slices.ContainsFunc(vocabulary, func(other string) bool { return oneTypoApart(word, other) }) {
				matches[i] = misspeltWordMatch
			}
		}
		weight := math.Log(1 + float64(len(vocabularies))/float64(max(len(matches), 1)))
		totalWeight += weight
		for i, match := range matches {
			scores[i] += weight * match
		}
	}
	return scores, totalWeight
}

// oneTypoApart is false for short words, where one letter makes another word.
func oneTypoApart(a, b string) bool {
	return len(a) > 3 && len(b) > 3 && levenshtein.Distance(a, b, nil) <= 1
}

// words splits text into words in lower case, at anything but a letter or a digit.
func words(text string) []string {
	return strings.FieldsFunc(Fold(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
