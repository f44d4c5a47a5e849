using System.ComponentModel;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: where a buffer is being acquired.</summary>
/// <param name="file">The caller's source file.</param>
/// <param name="line">The line in that file.</param>
/// <param name="member">The calling member.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct CallSite(string file, int line, string member)
{
    internal string? File { get; } = file;

    internal int Line { get; } = line;

    internal string? Member { get; } = member;
}
