"""The material picker: a short menu, and dialogs to search, upload or type a material."""
