using System.ComponentModel;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: lets a wait complete with a typed sample, and allocate nothing.</summary>
/// <typeparam name="TSelf">The sample type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ISample<TSelf> : IReference where TSelf : struct, ISample<TSelf>
{
    /// <summary>Gives a reference its type.</summary>
    /// <param name="buffer">A reference from the sample's own pool.</param>
    static abstract TSelf From(BufferRef buffer);
}
