package tfconfig

// ObstaclesOf returns the obstacle of each element of an argument, where [Config.Argument] returns only the last.
func (c *Config) ObstaclesOf(address, name string) (obstacles []*Obstacle) {
	defer c.startClock()()
	r, key, _ := c.findResource(address)
	for _, element := range r.argument(key, name).elements() {
		obstacles = append(obstacles, element.obstacle)
	}
	return obstacles
}
