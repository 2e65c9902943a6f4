"""Works out what really happened to a job's body, so that an agent's findings can be judged."""
