using System.ComponentModel;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: gives a base constructor the class's policy without reflection.</summary>
/// <typeparam name="TPolicy">The attribute on the class.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IDeclared<TPolicy> where TPolicy : Attribute
{
    /// <summary>The attribute as it was written, its header aside.</summary>
    TPolicy Policy { get; }

    /// <summary>Makes a header of the type that the policy names, if it names one.</summary>
    BufferHeader? CreateHeader() => null;
}
