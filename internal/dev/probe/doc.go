// Package probe holds each assumption about GitHub as a small experiment. `make test` runs them on the
// stand-in, and `make testacc` on a real organization, which settles whether the stand-in is right.
package probe
