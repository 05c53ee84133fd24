"""What a manager can put right besides an observation's own fields."""
