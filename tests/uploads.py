"""Give an upload button a file, in the message that a browser would send."""


def send(button, name, content):
    file = {"name": name, "type": "", "size": len(content), "last_modified": 0}
    if button.has_trait("_counter"):  # ipywidgets 7
        state = {"metadata": [file], "data": [memoryview(content)], "_counter": button._counter + 1}
        button.set_state(state)
    else:
        button.set_state({"value": [{**file, "content": memoryview(content)}]})
