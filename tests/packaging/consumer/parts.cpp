// The optional targets bring their dependencies' headers and libraries.

#include <mpi.h>
#include <stb_image.h>

int main() {
    int major = 0;
    int minor = 0;
    MPI_Get_version(&major, &minor);
    return major >= 3 && STBI_VERSION == 1 ? 0 : 1;
}
