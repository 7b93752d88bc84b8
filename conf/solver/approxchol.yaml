name: approxchol
