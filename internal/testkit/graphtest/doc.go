// Package graphtest has what the tests of orderings and matchings share.
package graphtest
