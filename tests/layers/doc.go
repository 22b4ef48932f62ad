// Package layers tests that imports point down the table in docs/architecture.md.
package layers
