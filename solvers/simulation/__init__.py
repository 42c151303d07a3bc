"""What a checked line really makes, with uncertain times, failures, service and buffers."""
