package group

// Cache holds answers that many questions share. Its zero value is empty.
type Cache[K comparable, V any] map[K]V

// Get returns the answer for a key, and works it out only the first time.
func (c *Cache[K, V]) Get(key K, answer func() V) V {
	value, isKnown := (*c)[key]
	if !isKnown {
		value = answer()
		if *c == nil {
			*c = Cache[K, V]{}
		}
		(*c)[key] = value
	}
	return value
}
