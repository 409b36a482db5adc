"""Areas on the sphere: their edges, their insides, and distances from them."""
