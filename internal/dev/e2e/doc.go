// Package e2e tests what is shipped: the built binary, the release zips, the README and
// the kit in examples. They need tools and a release build, so `make e2e` runs them.
package e2e
