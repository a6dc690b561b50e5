"""What a user can ask of the economy. Each verb returns a Run and prints nothing."""
