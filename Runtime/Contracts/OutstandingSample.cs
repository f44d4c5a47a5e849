namespace AllocGen;

/// <summary>Where and when a buffer that has not returned was acquired.</summary>
/// <param name="File">The caller's source file; empty if the buffer did not come through the generated members.</param>
/// <param name="Line">The line in that file.</param>
/// <param name="Member">The calling method or property.</param>
/// <param name="Age">How long ago it was acquired.</param>
public readonly record struct OutstandingSample(string File, int Line, string Member, TimeSpan Age);
