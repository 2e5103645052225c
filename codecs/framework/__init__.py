"""What a codec is, how a spec names it, and the frame around its bytes."""
