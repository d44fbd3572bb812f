"""The model: a valid project, and the words, numbers and limits that every other room shares."""
