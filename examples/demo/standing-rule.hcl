accept "Whoever is on call runs the incidents" {
  access       = ["base:admin"]
  repositories = ["incidents"]
  teams        = ["sre"]
}
