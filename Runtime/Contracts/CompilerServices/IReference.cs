using System.ComponentModel;

namespace AllocGen.CompilerServices;

/// <summary>
/// Lets generic code recognize <see cref="BufferRef"/> and every generated sample. For generated code only: not for users.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IReference
{
    /// <inheritdoc cref="BufferRef.IsAlive"/>
    bool IsAlive { get; }
}
