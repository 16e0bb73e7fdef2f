// Package sample has every kind of operator, and tests that miss some of the faults on purpose.
package sample

const week = 7 * 24

type answer bool

func isAdult(age int) answer { return age >= 18 }

func isSmall(n int) bool { return n < 10 }

func sign(n int) string {
	switch {
	case n == 0:
		return "no" + name()
	case n != 1 && n > 1:
		return "many"
	}
	return "one"
}

func name() string { return "ne" }

func hours(weeks, days int) int { return weeks*week + days%7*24 - -weeks/1000 }

func count(n int) (steps int) {
	for i := 1; i <= n; i++ {
		steps = i
	}
	return steps
}

func untested(n int) int { return n + 1 }
