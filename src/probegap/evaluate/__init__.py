"""What a set or a policy is worth: exactly, or by sampling with an interval."""
