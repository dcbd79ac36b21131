"""The Streamlit front: a folder for each page, and the frame around them."""
