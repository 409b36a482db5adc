"""Giving a Wine prefix the functions that Windows 10 has and Wine 8 lacks.

Only the prefix is changed, so the tests run the same Python and wheels as a user does.
"""

import subprocess

import pefile

# Under the x64 calling convention, a complex argument is passed by its address, in rcx. For a
# complex result, rcx is the address of the result, and rdx is the address of the argument.
COMPLEX_FUNCTIONS = {
    "creal": "movsd (%rcx), %xmm0",
    "cimag": "movsd 8(%rcx), %xmm0",
    "cexp": """
        # exp(x) is 2 to the power x·log2(e), which is split into a whole number and a fraction.
        fldl (%rdx); fldl2e; fmulp
        fld %st(0); frndint; fxch; fsub %st(1), %st
        f2xm1; fld1; faddp; fscale; fstp %st(1)
        # The result is exp(x)·cos(y) + i·exp(x)·sin(y).
        fldl 8(%rdx); fsincos
        fmul %st(2), %st; fstpl (%rcx)
        fmulp; fstpl 8(%rcx)
        mov %rcx, %rax
    """,
}
BUILTIN_MARK = b"Wine builtin DLL"
"""Wine ignores a DLL that has this mark, and loads its own copy."""


def add_complex_functions(system_folder):
    """Put the functions for numpy's complex numbers into the prefix's copy of the C library.

    Their code goes into the unused end of the library's code section. Wine uses this copy only if
    WINEDLLOVERRIDES has ucrtbase=n,b.
    """
    path = system_folder / "ucrtbase.dll"
    library = pefile.PE(data=path.read_bytes(), fast_load=True)
    library.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_EXPORT"]])
    exports = {symbol.name: symbol for symbol in library.DIRECTORY_ENTRY_EXPORT.symbols}
    [section] = [section for section in library.sections if section.Name.startswith(b".text")]
    for name, source in COMPLEX_FUNCTIONS.items():
        code = machine_code(f"{source}\nret\n", system_folder)
        address = section.VirtualAddress + section.Misc_VirtualSize
        section.Misc_VirtualSize += len(code)
        assert section.Misc_VirtualSize <= section.SizeOfRawData, "no room in Wine's ucrtbase.dll"
        library.set_bytes_at_rva(address, code)
        library.set_dword_at_offset(exports[name.encode()].address_offset, address)
    content = bytes(library.write()).replace(BUILTIN_MARK, bytes(len(BUILTIN_MARK)), 1)
    path.unlink()  # It may be a link to Wine's own file, which must not change.
    path.write_bytes(content)


def machine_code(assembly, scratch_folder):
    """Return the x64 machine code for a text in assembly language."""
    output = scratch_folder / "code.o"
    subprocess.run(["x86_64-w64-mingw32-as", "-o", output], input=assembly.encode(), check=True)
    subprocess.run(
        ["x86_64-w64-mingw32-objcopy", "-O", "binary", "-j", ".text", output], check=True
    )
    return output.read_bytes()


def add_random_number_dll(system_folder):
    """Add a DLL with the function ProcessPrng, which wasmtime needs."""
    dll = system_folder / "bcryptprimitives.dll"
    if dll.exists():
        return
    exports, no_code = system_folder / "exports.def", system_folder / "empty.o"
    exports.write_text(f"LIBRARY {dll.name}\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
    subprocess.run(["x86_64-w64-mingw32-as", "-o", no_code], input=b"", check=True)
    link = ["x86_64-w64-mingw32-ld", "--shared", "--entry=0", "-o", dll, no_code, exports]
    subprocess.run(link, check=True)
