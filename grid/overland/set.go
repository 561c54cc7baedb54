package overland

import "math/bits"

// set holds cells by number, a bit each, so that they can be visited in order
// at a cost of one test for every 64 that are absent.
type set []uint64

func newSet(cells int) set { return make(set, (cells+63)/64) }

func (s set) add(i int32)      { s[i>>6] |= 1 << (i & 63) }
func (s set) has(i int32) bool { return s[i>>6]&(1<<(i&63)) != 0 }

func (s set) count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

func (s set) appendTo(list []int32) []int32 {
	for word, rest := range s {
		for ; rest != 0; rest &= rest - 1 {
			list = append(list, int32(word*64+bits.TrailingZeros64(rest)))
		}
	}
	return list
}
