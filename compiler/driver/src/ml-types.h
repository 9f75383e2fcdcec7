/* Written by bareml: the names that C code for MLton gives to the types of `_import` and `_export`. */
#ifndef BAREML_ML_TYPES_H
#define BAREML_ML_TYPES_H

#include <stdint.h>

typedef int8_t Int8, Int8_t;
typedef int16_t Int16, Int16_t;
typedef int32_t Int32, Int32_t, Bool, Bool_t;
typedef int64_t Int64, Int64_t;
typedef uint8_t Word8, Word8_t, Char8, Char8_t;
typedef uint16_t Word16, Word16_t, Char16, Char16_t;
typedef uint32_t Word32, Word32_t, Char32, Char32_t;
typedef uint64_t Word64, Word64_t;
typedef float Real32, Real32_t;
typedef double Real64, Real64_t;
typedef int8_t WordS8, WordS8_t;
typedef int16_t WordS16, WordS16_t;
typedef int32_t WordS32, WordS32_t;
typedef int64_t WordS64, WordS64_t;
typedef uint8_t WordU8, WordU8_t;
typedef uint16_t WordU16, WordU16_t;
typedef uint32_t WordU32, WordU32_t;
typedef uint64_t WordU64, WordU64_t;
typedef unsigned char *Pointer, *Objptr, *String8, *String8_t, *NullString8, *NullString8_t;
typedef unsigned char *String16, *String16_t, *String32, *String32_t;
typedef void *CPointer;

#define Array(t) Pointer
#define Ref(t) Pointer
#define Vector(t) Pointer

#ifndef PRIVATE
#define PRIVATE __attribute__((visibility("hidden")))
#define PUBLIC __attribute__((visibility("default")))
#define EXTERNAL __attribute__((visibility("default")))
#endif

#endif
