using System.ComponentModel;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: gives a base constructor the class's policy without reflection.</summary>
/// <typeparam name="TPolicy">The attribute on the class.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IDeclared<TPolicy> where TPolicy : Attribute
{
    /// <summary>The attribute as it was written, its header and element aside.</summary>
    TPolicy Policy { get; }

    /// <summary>What the buffers hold.</summary>
    ElementType Element => ElementType.Bytes;

    /// <summary>Makes a header of the type that the policy names, if it names one.</summary>
    BufferHeader? CreateHeader() => null;
}
