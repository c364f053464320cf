#define _LARGEFILE64_SOURCE // NOLINT: VSIStatBufL is a struct stat64

#include "store/input/checksum.h"

#include <cpl_vsi.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdio.h>

#include "store/input/source.h"

enum { CHUNK_BYTES = 1 << 15 };

static bool digest_file(VSILFILE *file, EVP_MD_CTX *context, pk_checksum *checksum) {
    unsigned char chunk[CHUNK_BYTES];
    bool worked = EVP_DigestInit_ex(context, EVP_sha256(), NULL);
    for (size_t count = sizeof chunk; worked && count == sizeof chunk; checksum->bytes += count) {
        count = VSIFReadL(chunk, 1, sizeof chunk, file);
        worked = EVP_DigestUpdate(context, chunk, count);
    }
    unsigned char digest[SHA256_DIGEST_LENGTH];
    if (!worked || !VSIFEofL(file) || !EVP_DigestFinal_ex(context, digest, NULL))
        return false;
    for (size_t i = 0; i < sizeof digest; i++)
        (void)snprintf(checksum->sha256 + 2 * i, 3, "%02x", digest[i]);
    return true;
}

bool pk_checksum_file(const char *path, pk_checksum *checksum) {
    *checksum = (pk_checksum){0};
    VSIStatBufL about;
    if (!VSIIsLocal(path) || VSIStatL(path, &about) != 0 || !VSI_ISREG(about.st_mode))
        return false;
    VSILFILE *file = VSIFOpenL(path, "rb");
    if (!file)
        return false;
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    bool worked = context && digest_file(file, context, checksum);
    EVP_MD_CTX_free(context);
    return VSIFCloseL(file) == 0 && worked;
}

void pk_source_digest(pk_source *source, pk_arena *arena) {
    pk_checksum *all = PK_NEW(arena, pk_checksum, source->files.count);
    for (size_t i = 0; i < source->files.count; i++)
        if (!pk_checksum_file(source->files.items[i], &all[i]))
            all[i] = (pk_checksum){0};
    source->checksums = all;
}
