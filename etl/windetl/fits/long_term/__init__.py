"""The long-term yield: measure-correlate-predict, its test on held-out months, and its uncertainty."""
