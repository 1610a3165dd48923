"""Step 3 of the paper: values and limits of a sum of terms."""
