"""The protocol's messages. The build generates the modules here from proto/."""
