package sample

import "testing"

func TestBoundaries(t *testing.T) {
	if isAdult(17) || !isAdult(18) || !answer(isSmall(1)) {
		t.Fail()
	}
}

func TestTheRest(t *testing.T) {
	if sign(0) != "none" || sign(1) != "one" || sign(2) != "many" || hours(2000, 8) != 336026 || count(3) != 3 {
		t.Fail()
	}
}
