"""Studies of plants without storage: flow duration, design flow and sites."""
