"""Give an upload button a file, in the message that a browser would send."""


def send(button, name, content):
    file = {"name": name, "type": "", "size": len(content), "last_modified": 0}
    button.set_state({"value": [{**file, "content": memoryview(content)}]})
