package adapter

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// sniffUTF16 returns the encoding of text that begins with head if that is UTF-16,
// and otherwise nil. It goes by the zero bytes of ASCII characters: a byte-order
// mark may be missing, or be two stray bytes. The mark passes through as a character.
func sniffUTF16(head []byte) encoding.Encoding {
	head = head[:min(len(head), 4096)]
	var little, big int
	for i := 0; i+1 < len(head); i += 2 {
		if head[i] != 0 && head[i+1] == 0 {
			little++
		} else if head[i] == 0 && head[i+1] != 0 {
			big++
		}
	}
	enough := func(count int, mark string) bool {
		return count > len(head)*3/8 || bytes.HasPrefix(head, []byte(mark)) && count > len(head)/16
	}
	switch {
	case little > big && enough(little, "\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case big > little && enough(big, "\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// A decoder passes text on, turned into UTF-8 if it is UTF-16.
type decoder struct {
	to io.Writer
	// head holds a byte-order mark that was written by itself, until text follows.
	head    []byte
	decided bool
}

func (d *decoder) Write(data []byte) (int, error) {
	if d.decided {
		return d.to.Write(data)
	}
	d.head = append(d.head, data...)
	if len(bytes.Trim(d.head, "\xfe\xff")) > 0 || len(d.head) > 2 {
		d.flush()
	}
	return len(data), nil
}

func (d *decoder) flush() {
	if d.decided {
		return
	}
	if utf16 := sniffUTF16(d.head); utf16 != nil {
		d.to = transform.NewWriter(d.to, utf16.NewDecoder())
	}
	d.decided = true
	_, _ = d.to.Write(d.head) // the writers of this package keep text in memory
}
