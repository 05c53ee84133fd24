"""What precision a fixed period will give: before it starts, and while it runs."""
