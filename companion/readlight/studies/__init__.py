"""Reading studies: protocols, participants and their sessions, measures, exports and panel learning."""
