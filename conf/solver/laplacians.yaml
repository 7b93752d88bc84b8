name: laplacians
