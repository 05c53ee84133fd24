"""What the answers to a study's questions say."""
