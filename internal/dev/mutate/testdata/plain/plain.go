// Package plain has no operator.
package plain

func name() string { return "plain" }
