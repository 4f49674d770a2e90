"""What the buttons and worksheet functions need of a running Excel."""
