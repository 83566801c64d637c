:: nothing yet
