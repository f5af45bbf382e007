"""Pictures of results. Nothing here needs the compiled extension."""
