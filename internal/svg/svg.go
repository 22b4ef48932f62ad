package svg

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// Canvas is a picture being drawn. Its measures are in pixels.
type Canvas struct{ text strings.Builder }

// New starts a white picture with a title, which is indented by left.
func New(width, height, left int, title string) *Canvas {
	c := &Canvas{}
	c.Draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12">`, width, height)
	c.Draw(`<rect width="100%%" height="100%%" fill="white"/>`)
	c.Label(float64(left), 22, `font-size="15" font-weight="bold"`, title)
	return c
}

// Draw adds a line of markup.
func (c *Canvas) Draw(format string, arguments ...any) {
	fmt.Fprintf(&c.text, format+"\n", arguments...)
}

// Label adds any text, with some attributes.
func (c *Canvas) Label(x, y float64, attributes, text string) {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder takes every write
	c.Draw(`<text x="%.0f" y="%.0f" %s>%s</text>`, x, y, attributes, escaped.String())
}

// Finish returns the document.
func (c *Canvas) Finish() string { return c.text.String() + "</svg>\n" }
