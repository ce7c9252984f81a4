import gc


def pytest_collection_finish():
    # Tests make millions of tuples, and each full collection would go through all the libraries.
    gc.collect()
    gc.freeze()
