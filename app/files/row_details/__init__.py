"""What a row says besides its activity, in any layout: its time, day, id and delay."""
